// Decodes the values and failures that the Ruby server sends.

import type { Codec } from '../../model/codec';
import type { Frame } from '../../model/failure';
import { fileNameOf } from '../../model/text';
import { Value, type Hold, type ValueData } from '../../model/value';
import { collapseRepeats } from '../repeats';
import { notation } from './notation';

/** A line of a backtrace, as runtime/ruby/sodalite/failures.rb sends it. */
export interface RubyFrame extends Pick<Frame, 'name' | 'origin' | 'line'> {
  readonly file?: string;
  readonly locals?: ValueData;
}

export function rubyFrames(trace: readonly RubyFrame[], hold?: Hold): Frame[] {
  return collapseRepeats(
    trace.map(({ name, origin, file, line, locals }) => ({
      name,
      origin,
      fileName: file && fileNameOf(file),
      line: file === undefined ? undefined : line,
      source: file === undefined ? undefined : { file, line },
      locals: locals && new Value(locals, notation, hold),
    })),
  );
}

/** Makes an object with no fields print as `#<Cart>`, with no space before the bracket. */
function refine(data: ValueData): ValueData {
  if (!data.children) return data;
  const isBare = data.children.length === 0 && !data.cut && /^(object|record)$/.test(data.kind);
  return isBare
    ? { ...data, open: `#<${data.tag}` }
    : { ...data, children: data.children.map(refine) };
}

export const rubyCodec: Codec = {
  notation,
  refine,
  failure: ({ causes, phase, source, trace }, hold) => ({
    causes: causes.map(({ type, message, data }) => ({
      type,
      message,
      data: data && new Value(refine(data), notation, hold),
    })),
    phase,
    source,
    frames: rubyFrames(trace as readonly RubyFrame[], hold),
    hold,
  }),
};
