// One watch point, with its mark in the gutter.

import type { Connection } from '../../app/connections/connection';
import type { Document, Mark } from '../../model/document';
import { Emitter } from '../../model/events';
import type { EvalRequest } from '../../model/session';
import type { Span } from '../../model/text';
import type {
  Attacher,
  Capture,
  Installer,
  Place,
  Recorder,
  Routine,
  Watching,
  WatchReport,
} from '../../model/watching';

type Operations = Recorder & Installer & Attacher;

/** Calls an operation of a REPL's `watch` module, or of another that keeps calls in the same way. */
export function callWatchModule<Name extends keyof Operations>(
  { session }: Connection,
  name: Name,
  args: Parameters<Operations[Name]>[0],
  { module = 'watch', interruptible }: { module?: string; interruptible?: boolean } = {},
): Promise<ReturnType<Operations[Name]>> {
  return session.helper!.call(`${module}/${name}`, args, { interruptible });
}

/** A top block as it was last evaluated, without its captures, and where each of them went. */
export interface Definition {
  readonly request: EvalRequest;
  readonly sites: ReadonlyMap<WatchPoint, Span>;
  readonly uncheckedMath?: boolean;
}

export class WatchPoint {
  readonly events = new Emitter<{ remove: undefined }>();
  definition: Definition | undefined;
  isRemoved = false;
  private isDead = false;
  /** The vars that hold the function without its capture. */
  private holders: readonly string[] = [];
  private readonly mark: Mark;

  /** One that the user added has a capture. The others were made by traced calls. */
  constructor(
    readonly connection: Connection,
    readonly document: Document,
    span: Span,
    public report: WatchReport,
    private readonly onClick: () => void,
    readonly capture?: Capture,
  ) {
    this.mark = document.mark(document.source().blockOf(span).range);
    this.update(report);
  }

  get id(): string {
    return this.report.id;
  }

  get watching(): Watching {
    return this.connection.language.watching!;
  }

  /** Where it is now. Undefined once its text is deleted. */
  get offset(): number | undefined {
    const { range } = this.mark;
    return range && this.document.source().offsetAt(range[0]);
  }

  get routine(): Routine | undefined {
    const { offset } = this;
    return offset === undefined
      ? undefined
      : this.watching.routineAt(this.document.source(), offset);
  }

  get title(): string {
    return this.routine?.name ?? this.report.method?.label ?? 'a watch point';
  }

  /** Where a runtime that attaches watch points should look for this one. */
  get place(): (Place & { file: string }) | undefined {
    const { capture, connection, document, offset } = this;
    if (!capture?.attaches || offset === undefined || !document.path) return undefined;
    const place = this.watching.placeOf?.(document.source(), offset);
    return place && { ...place, file: connection.sources.serverPath(document.path) };
  }

  /** Hooks it onto the running code. False unless that is the code in the editor. */
  async attach(): Promise<boolean> {
    const { connection, id, place, title: name } = this;
    return place !== undefined && callWatchModule(connection, 'attach', { id, name, place });
  }

  /** Records that a definition with its capture is now the running one. */
  armed(definition: Definition | undefined, holders: readonly string[] = []): void {
    this.definition = definition;
    this.holders = holders;
    this.setDead(false);
  }

  setDead(isDead: boolean): void {
    this.isDead = isDead;
    this.update(this.report);
  }

  update(report: WatchReport): void {
    const { hits, chosen, skips, behind } = (this.report = report);
    // The mark says that calls are caught, so it waits until they are.
    if (this.capture && !this.definition) return;
    const state = hits === 0 ? 'waiting' : chosen === undefined ? 'hit' : 'chosen';
    const newest = behind ? `call ${hits}, which may not be the latest` : 'the latest';
    const use = chosen === undefined ? newest : `call ${chosen}`;
    const total = skips ? `at least ${hits}, as tracing pauses while it is busy` : hits;
    const summary =
      hits === 0
        ? 'This watch point has not been hit yet.'
        : `Hits: ${total}. Evaluation here sees the locals of ${use}. Click to browse the calls.`;
    const count = hits < 1000 ? String(hits) : COMPACT.format(hits);
    this.mark.restyle({
      place: 'gutter',
      className: `sodalite-watch sodalite-watch-${this.isDead ? 'dead' : state}`,
      label: this.isDead ? '×' : skips ? `${count}+` : count,
      tooltip: this.isDead ? DEAD : `${summary} ${this.holdersWarning ?? ''}`.trim(),
      onClick: this.onClick,
    });
  }

  get holdersWarning(): string | undefined {
    if (this.holders.length === 0) return undefined;
    const names = this.holders.slice(0, 5).join(', ');
    return `Calls through ${names} are not caught, because it holds the function from before the watch point. Evaluate it again, or have it refer to the var, with #'.`;
  }

  dispose(): void {
    this.isRemoved = true;
    this.mark.dispose();
    this.events.emit('remove', undefined);
  }
}

const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 0 });

const DEAD =
  'This watch point is dead: its function was redefined without it. Evaluate the top block to bring it back.';
