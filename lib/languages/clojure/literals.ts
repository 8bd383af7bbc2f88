// Reads and writes Clojure's string and character literals, and writes JSON data as EDN.

const ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  '\\': '\\\\',
  '\n': '\\n',
  '\t': '\\t',
  '\r': '\\r',
  '\f': '\\f',
  '\b': '\\b',
};

const UNESCAPES = new Map(
  Object.entries(ESCAPES).map(([character, escape]) => [escape, character]),
);

const NAMED_CHARACTERS = new Map(
  Object.entries({
    newline: '\n',
    space: ' ',
    tab: '\t',
    backspace: '\b',
    formfeed: '\f',
    return: '\r',
  }),
);

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** A string as Clojure prints it. */
export function printString(content: string): string {
  return `"${content.replace(/["\\\n\t\r\f\b]/g, (character) => ESCAPES[character]!)}"`;
}

/** A string literal for generated code. It is plain ASCII, so no encoding on the way can harm it. */
export function quote(content: string): string {
  return printString(content).replace(/[^ -~]/g, unicodeEscape);
}

/** JSON data as EDN. Object keys are the programmer's own names, and become keywords. */
export function toEdn(data: unknown): string {
  if (data === null || data === undefined) return 'nil';
  if (typeof data === 'string') return quote(data);
  if (Array.isArray(data)) return `[${data.map(toEdn).join(' ')}]`;
  if (typeof data === 'number' && !Number.isFinite(data)) {
    return Number.isNaN(data) ? '##NaN' : data > 0 ? '##Inf' : '##-Inf';
  }
  if (typeof data !== 'object') return String(data);
  const entries = Object.entries(data)
    .filter(([, value]) => value !== undefined)
    .map(
      ([key, value]) => `${/^[a-z][\w?!*-]*$/i.test(key) ? `:${key}` : quote(key)} ${toEdn(value)}`,
    );
  return `{${entries.join(', ')}}`;
}

/** The content of a string literal, given with its quotes. */
export function readString(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(?:u([0-9a-f]{4})|([0-7]{1,3})|[^])/gi, (escape, hex?: string, octal?: string) => {
      if (hex ?? octal) return String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal!, 8));
      return UNESCAPES.get(escape) ?? escape;
    });
}

export function readCharacter(literal: string): string {
  const name = literal.slice(1);
  if (/^u[0-9a-f]{4}$/i.test(name)) return readString(`"${literal}"`);
  return NAMED_CHARACTERS.get(name) ?? name;
}

/** True for a name that `def` accepts and the reader reads back as one symbol. */
export function isSimpleSymbol(name: string): boolean {
  return /^(?![\d:#']|[-+]\d|(nil|true|false)$)[^\s,";@^`~()[\]{}\\/]+$/.test(name);
}
