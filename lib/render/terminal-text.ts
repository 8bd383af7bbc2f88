// What ANSI colour codes and carriage returns do to printed text.

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
// eslint-disable-next-line no-control-regex
const UNFINISHED_CODE = /\x1b(\[[\d;]*)?$/;

/** Only this many of the latest colour codes stay in force. */
const MAX_CODES = 8;
/** No colour code is longer. */
const MAX_CODE_LENGTH = 64;

/** The colour codes that still matter after a text, from its last reset on. */
function lastCodes(text: string): string[] {
  const codes = (text.includes('\x1b') && text.match(COLOUR_CODE)) || [];
  return codes.slice(Math.max(codes.findLastIndex(isReset), codes.length - MAX_CODES - 1, 0));
}

function isReset(code: string): boolean {
  return /\[0*m/.test(code);
}

/** The colours that a text leaves switched on, and the start of a code in which it ends. */
export function coloursAfter(text: string): string {
  const codes = lastCodes(text).filter((code) => !isReset(code));
  const unfinished = UNFINISHED_CODE.exec(text.slice(-MAX_CODE_LENGTH))?.[0] ?? '';
  return codes.slice(-MAX_CODES).join('') + unfinished;
}

/** True when the colours after a text do not depend on what came before it. */
export function settlesColours(text: string): boolean {
  const codes = lastCodes(text);
  return codes.length >= MAX_CODES || codes.some(isReset);
}

/**
 * A line as a terminal shows it, where the text after each carriage return overwrites its start.
 * Escape codes take no columns, so a line that has them is replaced as a whole, but for its colours.
 */
export function overwritten(line: string): string {
  return line.includes('\r') ? line.split('\r').reduce(typedOver) : line;
}

function typedOver(line: string, typed: string): string {
  if (typed === '') return line;
  if (line.includes('\x1b')) return lastCodes(line).join('') + typed;
  return typed.includes('\x1b') ? typed : typed + line.slice(typed.length);
}
