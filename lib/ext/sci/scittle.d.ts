// Types for scittle.

/** As script/vendor/scittle.js builds it. */
declare module 'scittle' {
  export function createScittle(
    console: Pick<Console, 'log' | 'error'>,
  ): Generator<void, { eval_string(code: string): unknown }, void>;
}
