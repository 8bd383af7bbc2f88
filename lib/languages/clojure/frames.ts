// Converts JVM stack frames to frames with Clojure names.

import type { Frame } from '../../model/failure';
import type { Value, ValueData } from '../../model/value';

/** A StackTraceElement as the helper sends it. `url` is where it found the source. */
export type JvmFrame = readonly [
  owner: string,
  method: string,
  file: string | null,
  line: number,
  url: string | null,
  locals?: ValueData | null,
];

const MUNGED: Readonly<Record<string, string>> = {
  COLON: ':',
  PLUS: '+',
  GT: '>',
  LT: '<',
  EQ: '=',
  TILDE: '~',
  BANG: '!',
  CIRCA: '@',
  SHARP: '#',
  SINGLEQUOTE: "'",
  DOUBLEQUOTE: '"',
  PERCENT: '%',
  CARET: '^',
  AMPERSAND: '&',
  STAR: '*',
  BAR: '|',
  LBRACE: '{',
  RBRACE: '}',
  LBRACK: '[',
  RBRACK: ']',
  SLASH: '/',
  BSLASH: '\\',
  QMARK: '?',
};
const MUNGED_PART = new RegExp(`_(${Object.keys(MUNGED).join('|')})_|[_$]`, 'g');

export function demunge(name: string): string {
  return name.replace(MUNGED_PART, (part, word?: string) =>
    word ? MUNGED[word]! : part === '$' ? '/' : '-',
  );
}

const REPL_CODE =
  /^(nrepl\.|cider\.|sodalite\.runtime|clojure\.main[$.]|clojure\.core\.server\$|clojure\.lang\.Compiler)/;
const FUNCTION_METHOD = /^(invoke|invokeStatic|invokePrim|doInvoke)$/;
const TOP_LEVEL_FORM = /^([^$]+)\$eval\d+$/;

function isClojure([owner, method, file]: JvmFrame): boolean {
  if (file === null || /\.(java|kt|scala|groovy)$/.test(file)) return false;
  return (
    /\.(clj[cx]?|bb)$|^NO_SOURCE_FILE$/.test(file) ||
    (owner.includes('$') && FUNCTION_METHOD.test(method))
  );
}

function frameName(frame: JvmFrame): string {
  const [owner, method] = frame;
  if (!isClojure(frame)) return `${owner}.${method}`;
  const topLevel = TOP_LEVEL_FORM.exec(owner);
  if (topLevel) return `${demunge(topLevel[1]!)} (top level)`;
  const name = demunge(owner.replace(/\$eval\d+(?=\$)/, ''));
  return FUNCTION_METHOD.test(method) ? name : `${name}/${demunge(method)}`;
}

function frameOrigin(frame: JvmFrame): Frame['origin'] {
  const [owner, , , , url] = frame;
  if (REPL_CODE.test(owner)) return 'repl';
  if (!isClojure(frame)) return 'host';
  if (url !== null) return /^jar:|\/\.gitlibs\//.test(url) ? 'library' : 'project';
  if (TOP_LEVEL_FORM.test(owner)) return 'repl';
  return frame[2] === 'NO_SOURCE_FILE' ? 'project' : 'library';
}

/** True for a frame that only forwards a call. One Clojure call makes two or three JVM frames. */
function isBridge([owner, method]: JvmFrame, callee: JvmFrame | undefined): boolean {
  return (
    callee?.[0] === owner &&
    callee[1] !== method &&
    /^invoke(Static|Prim)$/.test(callee[1]) &&
    method !== 'invokeStatic' &&
    FUNCTION_METHOD.test(method)
  );
}

export function jvmFrames(
  trace: readonly JvmFrame[],
  valueOf?: (data: ValueData) => Value,
): Frame[] {
  return trace
    .filter((frame, index) => !isBridge(frame, trace[index - 1]))
    .map((frame) => {
      const [owner, , file, number, url, locals] = frame;
      const line = number > 0 ? number : undefined;
      return {
        name: frameName(frame),
        origin: frameOrigin(frame),
        fileName: file === 'NO_SOURCE_FILE' ? 'REPL' : (file ?? undefined),
        line,
        source: url === null ? undefined : { file: url, line, owner },
        ...(locals && { locals: valueOf?.(locals) }),
      };
    });
}
