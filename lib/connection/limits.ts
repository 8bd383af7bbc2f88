// Limits on the size of a server's messages, and on how long it may take to answer.

import { UserError } from '../model/errors';
import { within } from '../model/within';

export const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;
export const MAX_MESSAGE_DEPTH = 100;

/** Decoding takes time for each string, number and collection, however short it is. */
export const MAX_MESSAGE_ITEMS = 200_000;

/** The same for a frame, whose JSON is read much faster. It allows the largest page of a value. */
export const MAX_FRAME_ITEMS = 2_000_000;

/** The most characters that are kept of one piece of output, and of an error's message. */
export const MAX_OUTPUT_LENGTH = 4_000_000;
export const MAX_ERROR_LENGTH = 100_000;

/** How long a server that is not busy may take to answer a trivial request. */
export const ANSWER_MS = 3000;

/** How long a server may take to accept a connection, and to answer the first message. */
export const CONNECT_MS = 10_000;

/** How long it may take to compile the helper, on a busy machine. */
export const HELPER_MS = 60_000;

export function tooLarge(): UserError {
  return new UserError(`It sent a message of more than ${MAX_MESSAGE_BYTES / 2 ** 20} MB.`);
}

export function tooManyItems(limit: number): UserError {
  return new UserError(`It sent a message of more than ${limit.toLocaleString('en')} items.`);
}

/** Cuts text to a limit, and says how much is missing. */
export function cutText(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const kept = text.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
  return `${kept}… (${(text.length - kept.length).toLocaleString('en')} more characters were left out)`;
}

/** True when the work succeeds within ANSWER_MS. */
export function succeedsSoon(work: Promise<unknown>): Promise<boolean> {
  return within(ANSWER_MS, work, 'It did not answer.').then(
    () => true,
    () => false,
  );
}
