// Keeps concurrent requests for one connection from opening it twice.

/** Shares one connection attempt among concurrent callers. */
export class SharedAttempts {
  private readonly pending = new Map<string, Promise<unknown>>();

  once<T>(key: string, start: () => Promise<T>): Promise<T> {
    if (!this.pending.has(key))
      this.pending.set(
        key,
        start().finally(() => this.pending.delete(key)),
      );
    return this.pending.get(key) as Promise<T>;
  }

  all(): Promise<unknown>[] {
    return [...this.pending.values()];
  }
}
