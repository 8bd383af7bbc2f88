// What tracing costs a Ruby program.

const { median } = require('../measure');
const { withServer } = require('../nrepl-server');

const DATABASE = `require 'active_record'
ActiveRecord::Base.establish_connection(adapter: 'sqlite3', database: ':memory:')
ActiveRecord::Base.connection.create_table(:users) { |t| t.string :name; t.integer :age }
`;

const program = (name) => `module ${name}
  class User < ActiveRecord::Base
    def adult? = age >= 18
    def title = name.capitalize
    def label = adult? ? "#{title} (#{age})" : title
  end

  USERS = Array.new(100) { |n| User.create!(name: 'kit', age: n) }

  def self.model_loop = 100.times.sum { USERS.sum { |user| user.label.size } }

  def self.fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2)
end
`;

/** The baseline is the same code under vendor/, which never gets a hook. */
const FILES = {
  'vendor/plain.rb': DATABASE + program('Plain'),
  'traced.rb': program('Traced'),
};

/** The row's name, the code, its value, a method that it calls, and the target. */
const WORKS = [
  ['A traced Ruby loop of 30,000 model calls', 'model_loop', 71_000, 'User#label', 1.5],
  ['Traced fib(22) in Ruby', 'fib(22)', 17_711, '.fib', 5],
];

const SERVER = {
  command: [
    'ruby',
    'runtime/ruby/server.rb',
    ...Object.keys(FILES).flatMap((name) => ['--require', name]),
  ],
  files: FILES,
  advice: 'It needs the gems activerecord and sqlite3.',
};

/** Timed in Ruby. */
async function milliseconds(run, code, expected) {
  const now = 'Process.clock_gettime(Process::CLOCK_MONOTONIC, :float_millisecond)';
  const [time, value] = await run.ask(`start = ${now}; value = ${code}; [${now} - start, value]`);
  if (value !== expected) throw new Error(`${code} gave ${value}.`);
  return time;
}

/** How many calls of a method have been caught. */
function caught(run, label) {
  const points = 'ObjectSpace.each_object(Sodalite::TracedPoint)';
  return run.ask(`${points}.select { _1.label.end_with?('${label}') }.sum(&:hits)`);
}

/** Each evaluation gives a method a new share, so every time includes calls traced in full. */
async function tracing(run, endpoint) {
  await run.stage.ext.connect(endpoint);
  for (const [work, code, expected, label, limit] of WORKS) {
    const [ours, base] = [[], []];
    for (let round = -3; round < 21; round++) {
      const before = await caught(run, label);
      const traced = await milliseconds(run, `Traced.${code}`, expected);
      if ((await caught(run, label)) < before + 200) throw new Error(`${label} was not traced.`);
      const plain = await milliseconds(run, `Plain.${code}`, expected);
      if (round >= 0) [ours, base].forEach((samples, at) => samples.push([traced, plain][at]));
    }
    run.rows.push({ work, value: median(ours), unit: 'ms', base: median(base), limit });
  }
  await run.stage.ext.disconnect();
}

module.exports = {
  'ruby-tracing': (run) => withServer(SERVER, (endpoint) => tracing(run, endpoint)),
};
