// Cuts a module of the JVM helper into the pieces that its `stubs/define-module!` takes. It goes by
// the layout, because reading the modules would take a tenth of the time of connecting. A spec
// checks that the reader agrees.

/** A form and its first line. A function that can start as a stub adds its name and return type. */
type Piece = [text: string, line: number, name?: string, tag?: string];

/** The vector of what the module requires, as text; the classes that it imports; and its forms. */
export type ModulePieces = [requires: string, imports: string[], ...pieces: Piece[]];

const DOC = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const FUNCTION = new RegExp(
  String.raw`^\(defn-? ([^\s^]+)(\s+${DOC})?\s+(?:\(|\^([A-Z][\w.]*)\s+)?\[`,
);

/** The code that calls such a function depends on how it was compiled. */
const PRIMITIVES_OR_TYPED_ARITIES = /\^(long|double)\s|^ {2}\(\^/m;

function lineBreaksIn(text: string): string {
  return text.replace(/[^\n]+/g, '');
}

function pieceOf(text: string, line: number): Piece {
  const [, name, doc, tag] = FUNCTION.exec(text) ?? [];
  if (!name || PRIMITIVES_OR_TYPED_ARITIES.test(text)) return [text, line];
  const code = doc ? text.replace(doc, lineBreaksIn) : text;
  // Indentation is a quarter of what the JVM would have to read.
  return [code.replace(/^ +/gm, ''), line, name, tag];
}

export function modulePieces(source: string): ModulePieces {
  const [header = '', ...forms] = source.split(/^(?=\()/m);
  const clause = (name: string): string =>
    new RegExp(String.raw`^ {2}\(:${name} ([^)]*)`, 'm').exec(header)?.[1] ?? '';
  const imports = [...clause('import').matchAll(/\[(\S+)\s+([^\]]+)/g)].flatMap(
    ([, folder, names]) => names!.split(/\s+/).map((name) => `${folder}.${name}`),
  );

  const pieces: Piece[] = [];
  let line = 1 + lineBreaksIn(header).length;
  for (const text of forms) {
    // A warning would go to the user's terminal. The specs load the modules whole, and look for any.
    if (!text.startsWith('(set! *warn-on-reflection*')) pieces.push(pieceOf(text, line));
    line += lineBreaksIn(text).length;
  }
  return [`[${clause('require')}]`, imports, ...pieces];
}
