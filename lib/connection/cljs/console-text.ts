// Writes the arguments of a `js/console` call as one line of output.

import { cljsCodec } from '../../languages/clojure/runtime-codec';
import type { Frame } from '../../model/failure';
import { Value, type ValueData } from '../../model/value';

/** A string, another value, or an error whose trace has been mapped. */
export type LogPart = string | { node: ValueData } | { headline: string; trace?: Frame[] };

/** In the form that the console turns into links. */
function frameLine({ name, source }: Frame): string {
  if (!source) return `\n    at ${name}`;
  return `\n    at ${name} (${[source.file, source.line, source.column].filter(Boolean).join(':')})`;
}

function partText(part: LogPart): string {
  if (typeof part === 'string') return part;
  if ('node' in part) return new Value(cljsCodec.refine(part.node), cljsCodec.notation).text;
  const frames = (part.trace ?? []).filter(
    ({ origin }) => origin === 'project' || origin === 'library',
  );
  return part.headline + frames.map(frameLine).join('');
}

/** A first string may have placeholders, as in `console.log`. The styles of `%c` are dropped. */
export function logText(parts: readonly LogPart[]): string {
  const [first = '', ...rest] = parts.map(partText);
  const fill = (placeholder: string): string => {
    if (placeholder === '%%') return '%';
    const argument = rest.shift();
    return argument === undefined ? placeholder : placeholder === '%c' ? '' : argument;
  };
  const isFormat = typeof parts[0] === 'string' && rest.length > 0;
  const lead = isFormat ? first.replace(/%[%sdifoOjc]/g, fill) : first;
  return `${[lead, ...rest].join(' ')}\n`;
}
