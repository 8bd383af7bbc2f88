// Parses Clojure text into forms, including text with unbalanced brackets.

import type { SourceText } from '../../model/text';
import { allForms, textOf, type Form, type FormKind } from './form';
import { Lexer } from './lexer';
import { endOfBalancedForm } from './skim';

const NO_CHILDREN: readonly Form[] = [];

export const CLOSERS: Readonly<Partial<Record<FormKind, string>>> = {
  list: ')',
  fn: ')',
  vector: ']',
  map: '}',
  set: '}',
};

interface OpenForm {
  readonly kind: FormKind;
  readonly start: number;
  end: number;
  readonly children: Form[];
  readonly closer: string | undefined;
  /** How many more forms a prefix takes. */
  wanted: number;
}

/** Reads top-level forms one at a time. It accepts any text, and does not recurse. */
class FormReader {
  private readonly lexer: Lexer;
  private readonly stack: OpenForm[] = [];
  private readonly openCounts: Record<string, number> = { ')': 0, ']': 0, '}': 0 };
  private finished: Form | undefined;

  constructor(
    private readonly text: string,
    start: number,
    limit: number,
  ) {
    this.lexer = new Lexer(text, start, limit);
  }

  next(): Form | undefined {
    const { lexer, stack } = this;
    this.finished = undefined;
    while (!this.finished) {
      const role = lexer.next();
      const { kind, start, end } = lexer;
      if (role === 'end') {
        while (stack.length > 0) this.add(this.pop(true));
        break;
      } else if (role === 'atom') {
        this.add({ kind, start, end, children: NO_CHILDREN, unclosed: lexer.unclosed });
      } else if (role === 'close') {
        this.close(this.text[start]!, start);
      } else {
        const closer = role === 'open' ? CLOSERS[kind] : undefined;
        const wanted = closer ? Infinity : kind === 'meta' || kind === 'tagged' ? 2 : 1;
        if (closer) this.openCounts[closer]!++;
        stack.push({ kind, start, end, children: [], closer, wanted });
      }
    }
    return this.finished;
  }

  /** A bracket closes the nearest form of its kind, and leaves those within it unclosed. */
  private close(closer: string, at: number): void {
    const { stack } = this;
    if (this.openCounts[closer] === 0) {
      this.add({ kind: 'stray', start: at, end: at + 1, children: NO_CHILDREN, unclosed: false });
      return;
    }
    while (stack.at(-1)!.closer !== closer) this.add(this.pop(true));
    stack.at(-1)!.end = at + 1;
    this.add(this.pop(false));
  }

  private pop(unclosed: boolean): Form {
    const { kind, start, end, children, closer } = this.stack.pop()!;
    if (closer) this.openCounts[closer]!--;
    return { kind, start, end, children, unclosed };
  }

  private add(form: Form): void {
    const { stack } = this;
    for (let child = form; ; child = this.pop(child.unclosed)) {
      const parent = stack[stack.length - 1];
      if (!parent) {
        this.finished = child;
        return;
      }
      parent.children.push(child);
      parent.end = child.end;
      if (child.kind === 'discard' || --parent.wanted > 0) return;
    }
  }
}

/** The forms of a text exactly as its brackets nest. */
export function readForms(text: string, start = 0, limit = text.length): Form[] {
  const reader = new FormReader(text, start, limit);
  const forms: Form[] = [];
  for (let form = reader.next(); form; form = reader.next()) forms.push(form);
  return forms;
}

/** A top-level list whose children are parsed on first access. */
class SkimmedList implements Form {
  readonly kind = 'list';
  readonly unclosed = false;
  private inside: readonly Form[] | undefined;

  constructor(
    private readonly text: string,
    readonly start: number,
    readonly end: number,
  ) {}

  get children(): readonly Form[] {
    return (this.inside ??= readForms(this.text, this.start, this.end)[0]!.children);
  }
}

/** A faster `readForms` that parses lists lazily. Returns undefined when a form is unclosed. */
function skimForms(text: string): Form[] | undefined {
  const forms: Form[] = [];
  const lexer = new Lexer(text, 0, text.length);
  while (lexer.next() !== 'end') {
    const { kind, start } = lexer;
    const end = kind === 'list' ? endOfBalancedForm(text, start) : undefined;
    const form = end
      ? new SkimmedList(text, start, end)
      : new FormReader(text, start, text.length).next()!;
    if (form.unclosed) return undefined;
    forms.push(form);
    lexer.end = form.end;
  }
  return forms;
}

/**
 * How many unclosed forms may be scanned to the end of the text. The limit keeps reading linear.
 */
const FULL_RESCANS = 4;

/**
 * Parses a file that is being edited. An unclosed form ends where the next form starts in the first
 * column, so that it does not hide the valid forms after it.
 */
export function readDamagedForms(text: string): Form[] {
  const skimmed = skimForms(text);
  if (skimmed) return skimmed;

  const forms: Form[] = [];
  let rescans = 0;
  let limit = 0;
  let reader = new FormReader(text, 0, text.length);
  for (let form = reader.next(); form; form = reader.next()) {
    if (form.kind === 'unreadable' || !(form.unclosed || hasRunawayString(form, text))) {
      forms.push(form);
      continue;
    }
    let start = form.start;
    do {
      // Searching again for every section would take quadratic time.
      if (limit <= start) limit = nextTopLevelParenthesis(text, start);
      const end = sectionEnd(text, start, limit);
      for (const part of readForms(text, start, end)) forms.push(part);
      start = end;
    } while (++rescans > FULL_RESCANS && start < text.length);
    reader = new FormReader(text, start, text.length);
  }
  return forms;
}

/**
 * True when a string seems to lack its closing quote: it spans the start of a top-level form, and
 * ends at what looks like the opening quote of another string.
 */
function hasRunawayString(top: Form, text: string): boolean {
  for (const form of allForms([top])) {
    if (form.kind !== 'string' && form.kind !== 'regex') continue;
    const endsLikeAStart = /^[\s([{#]"\S/.test(text.slice(form.end - 2, form.end + 1));
    if (endsLikeAStart && textOf(form, text).includes('\n(')) return true;
  }
  return false;
}

/** The offset of the next `(` in the first column, even inside a string, which may be unclosed. */
function nextTopLevelParenthesis(text: string, start: number): number {
  const newline = text.indexOf('\n(', start);
  return newline < 0 ? text.length : newline + 1;
}

/** The offset of the next token in the first column, or `limit` if none comes before it. */
function sectionEnd(text: string, start: number, limit: number): number {
  const lexer = new Lexer(text, start, limit);
  lexer.next();
  while (lexer.next() !== 'end') {
    if (lexer.role !== 'close' && text[lexer.start - 1] === '\n') return lexer.start;
  }
  return limit;
}

const cache = new WeakMap<SourceText, readonly Form[]>();

/** The top-level forms of a document, read once for each version of its text. */
export function formsOf(source: SourceText): readonly Form[] {
  let forms = cache.get(source);
  if (!forms) cache.set(source, (forms = readDamagedForms(source.text)));
  return forms;
}
