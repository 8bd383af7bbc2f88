// The code that contract.spec.ts evaluates, in each language.

const quoted = JSON.stringify;

const CLOJURE_SYNTAX = {
  isClojure: true,
  increment: (number) => `(inc ${number})`,
  /** Code whose value is a collection, and how that prints. */
  collection: ['{:three [3]}', '{:three [3]}'],
  longCollection: '(vec (range 250))',
  unbalanced: '(* 2 (+ 1 2)',
  string: quoted,
  printLine: (text) => `(println ${quoted(text)})`,
  printNumbers: (count) => `(dotimes [i ${count}] (println i))`,
  inOrder: (...steps) => `(do ${steps.join(' ')})`,
  raise: (message) => `(throw (ex-info ${quoted(message)} {}))`,
  defineList: '(def order (atom []))',
  append: (number) => `(swap! order conj ${number})`,
  listOfTwo: '[1 2]',
  lastValue: '*1',
  tap: (code) => `(tap> ${code})`,
};

export const CLOJURE = {
  ...CLOJURE_SYNTAX,
  platform: ':jvm',
  waitForEver: '@(promise)',
  greetInput: '(str "hi " (read-line))',
  printWhenReleased: '(def gate (promise)) (future @gate (println "late")) nil',
  release: '(deliver gate 1) nil',
};

export const CLOJURESCRIPT = {
  ...CLOJURE_SYNTAX,
  platform: ':js',
  waitForEver: '(js/Promise. (fn [_]))',
  printWhenReleased:
    '(def gate (atom false)) (def timer (js/setInterval #(when @gate (js/clearInterval timer) (println "late")) 5)) nil',
  release: '(reset! gate true)',
};

/** nbb waits for a promise only when it is told to. */
export const NBB = { ...CLOJURESCRIPT, waitForEver: '(nbb.core/await (js/Promise. (fn [_])))' };

export const RUBY = {
  increment: (number) => `${number} + 1`,
  collection: ['[3, "two"]', '[3, "two"]'],
  longCollection: '(0...250).to_a',
  unbalanced: '2 * (1 + 2',
  string: (text) => `'${text}'`,
  printLine: (text) => `puts('${text}')`,
  printNumbers: (count) => `${count}.times { |i| puts i }`,
  inOrder: (...steps) => steps.join('; '),
  raise: (message) => `raise ${quoted(message)}`,
  defineList: '$order = []',
  append: (number) => `$order << ${number}`,
  listOfTwo: '[1, 2]',
  lastValue: '_',
  waitForEver: 'sleep',
  greetInput: '"hi #{$stdin.gets.chomp}"',
  printWhenReleased: '$gate = Queue.new; Thread.new { $gate.pop; puts "late" }; nil',
  release: '$gate << 1; nil',
};

export const JAVASCRIPT = {
  increment: (number) => `${number} + 1`,
  collection: ['[3, "two"]', '[3, "two"]'],
  unbalanced: '2 * (1 + 2',
  string: quoted,
  raise: (message) => `throw new Error(${quoted(message)})`,
  defineList: 'const order = [];',
  append: (number) => `(order.push(${number}), order)`,
  listOfTwo: '[1, 2]',
  lastValue: '$_',
  waitForEver: 'new Promise(() => {})',
};
