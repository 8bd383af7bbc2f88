// The scripting API: `atom.packages.getActivePackage('sodalite').mainModule.ext`,
// and version 1.0.0 of the `sodalite` service.

/** `[[row, column], [row, column]]`, counted from 0. The end column is inclusive. */
export type Range = [[number, number], [number, number]];

/** Both are null when there is nothing at the cursor. */
export type Found = { text: string; range: Range } | { text: null; range: null };

export interface Value {
  readonly kind: string;
  /** The printed text, with `...` wherever something was cut. */
  readonly text: string;
  /** A record's or object's type, or a literal's tag, without `#`. */
  readonly tag?: string;
  /** A map's children are its keys and values in turn. */
  readonly children: readonly Value[];
  readonly entries: readonly (readonly [key: Value, value: Value])[];
  /** The value under a key, which is given as printed: `get(':sku')`. */
  get(keyText: string): Value | undefined;
  /** False when something was cut, at any depth. */
  readonly isWhole: boolean;
  /** The value with as little cut as the limits allow. */
  whole(): Promise<Value>;
  /** Plain data: keyword keys lose their colon, and a tagged value gives its content. */
  toJS(): unknown;
}

export interface EvaluationError {
  /** The root cause's message. */
  message: string;
  /** Its class, where the REPL names it. */
  type?: string;
  phase?: string;
  data?: Value;
  frames: { name: string; file?: string; line?: number }[];
}

/** `text` is the printed value, or what went wrong. */
export type Outcome =
  | { ok: true; text: string; value?: Value; error?: undefined }
  | { ok: false; text: string; value?: undefined; error: EvaluationError };

export interface EvaluateOptions {
  /** By default, the REPL's current namespace. */
  namespace?: string;
  /** A connection's name. By default, that of the active editor. */
  session?: string;
  /** Evaluate beside the user's own code, leaving `*1` and `*e` alone. */
  aside?: boolean;
}

export interface ConnectionInfo {
  name: string;
  host: string;
  port: number;
  /** The path of a Unix socket. The port is then 0. */
  socket?: string;
  protocol: string;
  runtime: string;
}

export interface JackInOptions {
  /** By default, that of the nearest project of the active file. */
  type?: 'deps' | 'lein' | 'shadow' | 'bb' | 'nbb' | 'java' | 'ruby';
  name?: string;
  /** The folder to start in. */
  root?: string;
  aliases?: string[];
  profiles?: string[];
  builds?: string[];
  /** For `java`. */
  classpath?: string | string[];
}

export interface Disposable {
  dispose(): void;
}

export interface Attributes {
  readonly [name: string]: unknown;
}

/** `['div.class#id', {attributes}, ...children]`. A string is always text, never markup. */
export type Hiccup =
  | string
  | number
  | boolean
  | null
  | undefined
  | Node
  | PromiseLike<unknown>
  | readonly (Hiccup | Attributes)[];

export interface RenderContext {
  /** A value as the usual explorable tree. Renderers apply to its parts. */
  render(value: Value): Node;
}

export interface Renderer {
  /** It replaces an earlier renderer of the same name. */
  name: string;
  /** True to show a value this way from the start. It is asked about every part that is drawn. */
  match(value: Value): unknown;
  /** True to let the user switch a value to this view. */
  offers?(value: Value): boolean;
  /** One of the editor's icons, such as `graph`, for the button that switches to this view. */
  icon?: string;
  render(value: Value, context: RenderContext): Hiccup;
}

export interface DocQuestion {
  /** The symbol or keyword, as written. */
  readonly text: string;
  /** The forms around it, innermost first. `index` is the place in each that holds the cursor. */
  readonly forms: readonly { text: string; kind: string; head?: string; index: number }[];
  readonly language: string;
  readonly namespace?: string;
  readonly path?: string;
}

export interface DocProvider {
  name: string;
  /** Gives Markdown, hiccup, or a promise of one. Anything falsy is no answer. */
  provide(question: DocQuestion): Hiccup;
}

export interface EvaluationEvent {
  code: string;
  readonly connection: ConnectionInfo;
  readonly namespace?: string;
  readonly file?: string;
  readonly range?: Range;
  /** What the user asked to evaluate. A script's code has none. */
  readonly unit?: 'block' | 'top-block' | 'selection' | 'file';
}

export interface EventMap {
  connect: { readonly connection: ConnectionInfo };
  /** There is a reason when the connection was lost. */
  disconnect: { readonly connection: ConnectionInfo; readonly reason?: string };
  /** Assign to `code` to evaluate something else. A listener's promise is waited for. */
  'will-evaluate': EvaluationEvent;
  'did-evaluate': Readonly<EvaluationEvent> & { readonly outcome: Outcome };
  output: {
    readonly connection: ConnectionInfo;
    readonly stream: 'out' | 'err';
    readonly text: string;
  };
  tap: { readonly connection: ConnectionInfo; readonly value: Value };
}

export interface CommandInfo {
  /** Without the `sodalite:` prefix. */
  readonly name: string;
  readonly title: string;
}

export interface Sodalite {
  get_block(): Found;
  get_top_block(): Found;
  get_var(): Found;
  /** An empty selection is `""`, with its start equal to its end. */
  get_selection(): Found;
  /** The namespace's name, and the range of the form that names it. */
  get_namespace(): Found;
  /** The last value from a REPL that was shown. */
  get_last_value(): Value | undefined;

  /** Evaluates and shows nothing. */
  evaluate(code: string, options?: EvaluateOptions): Promise<Outcome>;
  /** Evaluates as if the code stood at `range` in the active editor, and shows the result there. */
  evaluate_and_present(code: string, range?: Range | null): Promise<Outcome>;
  /** The same for code that gives a map of `:html`, `:state` and `:fns`. `:html` runs in the editor. */
  evaluate_interactive(code: string, range?: Range | null): Promise<Outcome>;

  /** Resolves when evaluation can begin. */
  connect(options: {
    host?: string;
    port?: number | string;
    /** The path of a Unix socket, in place of a host and port. */
    socket?: string;
    name?: string;
  }): Promise<ConnectionInfo>;
  /** Starts the project's REPL and connects, with no dialogs. The process ends on disconnect. */
  jack_in(options?: JackInOptions): Promise<ConnectionInfo>;
  /** Runs a connection recipe from the settings or `.sodalite.edn`. */
  run_recipe(name: string): Promise<ConnectionInfo>;
  /** Without a name, closes every connection. */
  disconnect(name?: string): Promise<void>;

  /** The latest renderer that matches wins, at any depth of a result. */
  register_renderer(renderer: Renderer): Disposable;
  /** Adds a hiccup tag. Its name has a namespace: `my/badge`. */
  register_tag(
    name: string,
    render: (attributes: Attributes, children: readonly Hiccup[]) => Hiccup,
  ): Disposable;
  register_doc_provider(provider: DocProvider): Disposable;
  on<Name extends keyof EventMap>(
    event: Name,
    listener: (event: EventMap[Name]) => unknown,
  ): Disposable;

  /** Sodalite's commands, those of the config file, and the snippets. */
  get_commands(): CommandInfo[];
  /** Resolves when the command has finished. */
  run_command(name: string): Promise<void>;
}

/** `atom.packages.getActivePackage('sodalite').mainModule` */
export interface MainModule {
  readonly ext: Sodalite;
  /** Chlorine's other name for `ext`. */
  readonly repl: Sodalite;
  /** Chlorine's `connect`. A failure is a notification. */
  connect_socket(host: string, port: number | string): Promise<void>;
}
