// The error for a connection attempt that the user cancelled.

import { UserError } from '../../model/errors';

/** Scripts get it as a rejection. Commands ignore it. */
export class Cancelled extends UserError {}

/** Gives undefined in place of that error. */
export async function unlessCancelled<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof Cancelled) return undefined;
    throw error;
  }
}
