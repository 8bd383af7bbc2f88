// Types for scittle.

/** As script/vendor/scittle.js builds it. */
declare module 'scittle' {
  export function createScittle(console: Pick<Console, 'log' | 'error'>): {
    eval_string(code: string): unknown;
  };
}
