// The types of the package's settings.

/** The keys of `configSchema` in package.json. The lists are checked where they are used. */
export interface Settings {
  'eval-mode': 'prefer-clj' | 'prefer-cljs' | 'clj' | 'cljs';
  'console-pos': 'right' | 'down';
  'console-scrollback': number;
  'program-output': 'local' | 'always' | 'never';
  'signature-help': boolean;
  'signature-help-delay': number;
  'doc-providers': 'first' | 'all';
  'refresh-mode': 'simple' | 'full';
  'refresh-before': string;
  'refresh-after': string;
  'refresh-on-save': boolean;
  'load-on-save': boolean;
  'test-on-save': boolean;
  'test-selectors': readonly string[];
  'watch-calls': number;
  'number-of-traces': number;
  snippets: readonly unknown[];
  recipes: readonly unknown[];
  'fiddle-paths': readonly unknown[];
}
