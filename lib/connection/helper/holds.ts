// Tracks which of the runtime's held objects are still shown, and releases the others.

import type { Codec, FailureData } from '../../model/codec';
import { disposable, type Disposable } from '../../model/events';
import type { Hold, ValueData } from '../../model/value';

/** Releases are gathered for this long, which also gives a receiver time to retain a new hold. */
const RELEASE_DELAY_MS = 200;

type HelperCall = <T>(
  operation: string,
  args: object,
  options?: { interruptible?: boolean },
) => Promise<T>;

export class Holds implements Disposable {
  private readonly unwanted = new Set<number>();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private disposed = false;

  constructor(
    private readonly call: HelperCall,
    private readonly refine: (data: ValueData) => ValueData,
    private readonly decodeFailure?: Codec['failure'],
  ) {}

  open(hold: number): Hold {
    let retainers = 0;
    this.releaseSoon(hold);
    const fetch = (operation: string, args: object): Promise<ValueData> =>
      this.call<ValueData>(`values/${operation}`, { hold, ...args }, { interruptible: true });
    const { decodeFailure } = this;
    const opened: Hold = {
      // The node itself is only a later piece, which must not be read as a value of its own.
      more: async (id, offset) => {
        const page = await fetch('more', { id, offset });
        return { ...page, children: page.children?.map(this.refine) };
      },
      whole: async (id) => this.refine(await fetch('whole', { id })),
      follow: async (id, link) => this.refine(await fetch('follow', { id, link })),
      define: (id, name, namespace) => this.call('values/define', { hold, id, name, namespace }),
      failure:
        decodeFailure &&
        (async (id) =>
          decodeFailure(await this.call<FailureData>('failures/held', { hold, id }), opened)),
      retain: () => {
        retainers++;
        this.unwanted.delete(hold);
        return disposable(() => --retainers === 0 && this.releaseSoon(hold));
      },
    };
    return opened;
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.timer);
  }

  private releaseSoon(hold: number): void {
    if (this.disposed) return;
    this.unwanted.add(hold);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      const holds = [...this.unwanted];
      this.unwanted.clear();
      // When this fails the connection is gone, and the holds with it.
      if (holds.length > 0) this.call('client/release', { holds }).catch(() => {});
    }, RELEASE_DELAY_MS);
  }
}
