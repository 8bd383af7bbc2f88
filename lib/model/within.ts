// A time limit on waiting.

import { UserError } from './errors';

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
