// Limits on the size of a server's messages, and on how long it may take to answer.

import { UserError } from '../model/errors';

export const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;
export const MAX_MESSAGE_DEPTH = 100;

/** How long a server may take to accept a connection, and to answer the first message. */
export const CONNECT_MS = 10_000;

/** How long it may take to compile the helper, on a busy machine. */
export const HELPER_MS = 60_000;

export function tooLarge(): UserError {
  return new UserError(`It sent a message of more than ${MAX_MESSAGE_BYTES / 2 ** 20} MB.`);
}

/** Rejects with `message` unless the work settles in time. */
export async function within<T>(
  milliseconds: number,
  work: Promise<T>,
  message: string,
): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new UserError(message)), milliseconds);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
