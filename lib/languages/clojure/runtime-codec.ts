// Decodes the values and failures that the Clojure and ClojureScript helpers send.

import type { Codec, FailureData } from '../../model/codec';
import type { Failure, Frame } from '../../model/failure';
import { Value, type Hold, type ValueData } from '../../model/value';
import { collapseRepeats } from '../repeats';
import { jvmFrames, type JvmFrame } from './frames';
import { notation } from './notation';
import { printedData } from './printed-value';

/** Parses the text of custom printers, such as `#inst "…"`, into data where possible. */
function refine(data: ValueData): ValueData {
  if (data.children) return { ...data, children: data.children.map(refine) };
  if (data.kind !== 'text' || data.content === undefined || data.cut) return data;
  const read = printedData(data.content);
  const faithful = new Value(read, notation).text === data.content;
  return { ...read, text: faithful ? read.text : data.content, id: data.id, links: data.links };
}

export const runtimeCodec: Codec = {
  notation,
  refine,
  failure(data: FailureData, hold: Hold | undefined): Failure {
    const valueOf = (node: ValueData): Value => new Value(refine(node), notation, hold);
    return {
      causes: data.causes.map(({ type, message, data: attached }) => ({
        type,
        message,
        data: attached && valueOf(attached),
      })),
      phase: data.phase,
      hint: data.hint,
      source: data.source,
      frames: collapseRepeats(jvmFrames(data.trace as readonly JvmFrame[], valueOf)),
      specProblems: data.specProblems,
      hold,
    };
  },
};

/**
 * The portable core has no kind for an object with fields, and takes the JVM's word for an object's
 * properties.
 */
function forJavaScript(data: ValueData): ValueData {
  return {
    ...data,
    kind: data.kind === 'record' && data.open?.startsWith('#object[') ? 'object' : data.kind,
    links: data.links?.map((link) => (link === 'bean' ? 'properties' : link)),
    children: data.children?.map(forJavaScript),
  };
}

/** For the ClojureScript helper. Its traces are mapped to frames before they get here. */
export const cljsCodec: Codec = {
  notation,
  refine: (data) => refine(forJavaScript(data)),
  failure({ causes, phase, source, trace }, hold) {
    const valueOf = (node: ValueData): Value => new Value(cljsCodec.refine(node), notation, hold);
    return {
      causes: causes.map(({ data, ...cause }) =>
        data ? { ...cause, data: valueOf(data) } : cause,
      ),
      phase,
      source: source?.file === undefined ? undefined : source,
      frames: (trace as readonly Frame[] | undefined) ?? [],
      hold,
    };
  },
};
