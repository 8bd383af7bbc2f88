// An emitter whose listeners cannot harm its sender or one another by throwing.

import { messageOf } from '../../model/errors';
import { Emitter, type Disposable, type Listener } from '../../model/events';

/** Calls code that the editor or a script gave us. What it throws becomes a warning. */
export function guarded(call: () => void, warn: (text: string) => void): void {
  try {
    call();
  } catch (error) {
    warn(`A reply from the REPL could not be shown: ${messageOf(error)}`);
  }
}

/** Replies are delivered while a socket is read, where an exception would end the connection. */
export class GuardedEmitter<Map> extends Emitter<Map> {
  private isWarning = false;

  constructor(private readonly warn: (text: string) => void) {
    super();
  }

  override on<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): Disposable {
    return super.on(name, (event) =>
      guarded(
        () => listener(event),
        (text) => this.warnOnce(text),
      ),
    );
  }

  /** The listener for warnings may be the one that throws. */
  private warnOnce(text: string): void {
    if (this.isWarning) return;
    this.isWarning = true;
    this.warn(text);
    this.isWarning = false;
  }
}
