// Types for the Standard Clojure Style formatter, which ships none.

declare module '@chrisoakman/standard-clojure-style' {
  const formatter: {
    format(code: string): { status: 'success'; out: string } | { status: 'error'; reason: string };
  };
  export default formatter;
}
