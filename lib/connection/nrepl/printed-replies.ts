// Reads values and failures from the replies of an nREPL server that prints them itself.

import { notation } from '../../languages/clojure/notation';
import { readPrinted } from '../../languages/clojure/printed-value';
import { plainFailure, type Failure } from '../../model/failure';
import { Value } from '../../model/value';
import { hasStatus, textIn, type Message } from './message';

function imageIn(message: Message): Value | undefined {
  const [type] = [message['content-type']].flat();
  const { body } = message;
  if (typeof type !== 'string' || !type.startsWith('image/')) return undefined;
  if (typeof body !== 'string' && !Buffer.isBuffer(body)) return undefined;
  const encoded = message['content-transfer-encoding'] === 'base64';
  const content = encoded ? body.toString() : Buffer.from(body).toString('base64');
  const text = textIn(message, 'value') || `#image[${type}]`;
  return new Value({ kind: 'image', tag: type, content, text }, notation);
}

/** The value in a reply from a server that does its own printing. */
export function printedValueIn(message: Message): Value | undefined {
  const image = imageIn(message);
  const text = textIn(message, 'value');
  if (image || text === undefined) return image;
  return hasStatus(message, 'nrepl.middleware.print/truncated')
    ? new Value({ kind: 'text', content: text, cut: true }, notation)
    : readPrinted(text);
}

/** The failure in a reply. `errorOutput` is the `err` text that came before it. */
export function printedFailureIn(message: Message, errorOutput: string): Failure | undefined {
  const type = textIn(message, 'root-ex') ?? textIn(message, 'ex');
  if (type === undefined && !hasStatus(message, 'error')) return undefined;
  if (hasStatus(message, 'namespace-not-found')) return undefined;
  const statuses = [message.status].flat().filter((status) => status !== 'done');
  const name = /^class (\S+)$/.exec(type ?? '')?.[1];
  if (name) return { causes: [{ type: name, message: errorOutput.trim() }], frames: [] };
  return plainFailure(errorOutput.trim() || type || `The server answered: ${statuses.join(', ')}.`);
}
