// One watch point, with its mark in the gutter.

import type { Connection } from '../../app/connections/connection';
import type { Document, Mark } from '../../model/document';
import { Emitter } from '../../model/events';
import type { EvalRequest } from '../../model/session';
import type { Span } from '../../model/text';
import type { Capture, Recorder, Routine, Watching, WatchReport } from '../../model/watching';

/** Calls an operation of a REPL's `watch` module. */
export function callWatchModule<Name extends keyof Recorder>(
  { session }: Connection,
  name: Name,
  args: Parameters<Recorder[Name]>[0],
  options?: { interruptible?: boolean },
): Promise<ReturnType<Recorder[Name]>> {
  return session.helper!.call(`watch/${name}`, args, options);
}

/** A top block as it was last evaluated, without its captures, and where each of them went. */
export interface Definition {
  readonly request: EvalRequest;
  readonly sites: ReadonlyMap<WatchPoint, Span>;
}

export class WatchPoint {
  readonly events = new Emitter<{ remove: undefined }>();
  definition: Definition | undefined;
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

  update(report: WatchReport): void {
    const { hits, chosen } = (this.report = report);
    const state = hits === 0 ? 'waiting' : chosen === undefined ? 'hit' : 'chosen';
    const use = chosen === undefined ? 'the latest' : `call ${chosen}`;
    this.mark.restyle({
      place: 'gutter',
      className: `sodalite-watch sodalite-watch-${state}`,
      label: hits < 1000 ? String(hits) : COMPACT.format(hits),
      tooltip:
        hits === 0
          ? 'This watch point has not been hit yet.'
          : `Hits: ${hits}. Evaluation here sees the locals of ${use}. Click to browse the calls.`,
      onClick: this.onClick,
    });
  }

  dispose(): void {
    this.mark.dispose();
    this.events.emit('remove', undefined);
  }
}

const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 0 });
