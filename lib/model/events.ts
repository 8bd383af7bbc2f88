// Disposables and a typed event emitter.

export interface Disposable {
  dispose(): void;
}

/** A Disposable that runs `action` at most once. */
export function disposable(action: () => void): Disposable {
  let disposed = false;
  return {
    dispose() {
      if (disposed) return;
      disposed = true;
      action();
    },
  };
}

/** Disposes its members in reverse order. A member added after disposal is disposed at once. */
export class Disposables implements Disposable {
  private members: Disposable[] | undefined = [];

  get disposed(): boolean {
    return this.members === undefined;
  }

  add<T extends Disposable>(member: T): T {
    if (this.members) this.members.push(member);
    else member.dispose();
    return member;
  }

  dispose(): void {
    const members = this.members ?? [];
    this.members = undefined;
    for (const member of members.reverse()) member.dispose();
  }
}

export type Listener<T> = (event: T) => void;

export interface Events<Map> {
  on<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): Disposable;
}

export class Emitter<Map> implements Events<Map> {
  // The arrays are replaced, never changed, so a listener may unsubscribe while it is called.
  private listeners: { [Name in keyof Map]?: readonly Listener<Map[Name]>[] } = {};
  private onError: ((error: unknown) => void) | undefined;

  /** From now on a listener's error goes to `onError`, and stops neither the others nor the sender. */
  catchErrors(onError: (error: unknown) => void): void {
    this.onError = onError;
  }

  on<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): Disposable {
    const own: Listener<Map[Name]> = (event) => listener(event);
    this.listeners[name] = [...(this.listeners[name] ?? []), own];
    return disposable(() => {
      this.listeners[name] = this.listeners[name]?.filter((other) => other !== own);
    });
  }

  emit<Name extends keyof Map>(name: Name, event: Map[Name]): void {
    for (const listener of this.listeners[name] ?? []) {
      try {
        listener(event);
      } catch (error) {
        if (!this.onError) throw error;
        this.onError(error);
      }
    }
  }

  clear(): void {
    this.listeners = {};
  }
}
