// The error type for problems that are shown to the user, and the message of any thrown value.

/** An error that the user can fix. Its message names the cause, and is shown without a trace. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly detail?: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  if (typeof error === 'object' && error !== null && 'message' in error) {
    return String(error.message);
  }
  return String(error);
}
