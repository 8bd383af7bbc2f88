// Runs cljs.test tests, a namespace at a time, so that each runs in the build that holds it.

import { randomUUID } from 'node:crypto';
import { UserError } from '../../../model/errors';
import { plainFailure, type Failure } from '../../../model/failure';
import { outcomeOf, type Helper, type Session } from '../../../model/session';
import type {
  TestCounts,
  TestProblem,
  TestProgress,
  TestReport,
  TestSelection,
  Tooling,
} from '../../../model/tooling';
import { within } from '../../../model/within';
import { decodeProblem, withLinesFromText, type Read, type SentProblem } from './cljs-problems';

const MAX_PROBLEMS = 100;
/** A runtime that is in a loop never says what it had before an interrupt. */
const STOP_MS = 1500;

const NO_TESTS: TestCounts = { tests: 0, passes: 0, failures: 0, errors: 0 };

/** The tests of one namespace: all of them, or those with `names`. */
interface Group {
  readonly namespace: string;
  readonly names?: readonly string[];
}

interface SentReport extends TestCounts {
  readonly problems: readonly SentProblem[];
  readonly failed: readonly string[];
}

function sum(a: TestCounts, b: TestCounts): TestCounts {
  return {
    tests: a.tests + b.tests,
    passes: a.passes + b.passes,
    failures: a.failures + b.failures,
    errors: a.errors + b.errors,
  };
}

function callAbout<T>(helper: Helper, operation: string, args: Group & object, busy = false) {
  const about = { namespace: args.namespace };
  return helper.call<T>(`testing/${operation}`, { ...args, about }, { interruptible: busy });
}

function isInterrupt(error: unknown): boolean {
  return error instanceof UserError && error.message === 'Interrupted';
}

class TestRun {
  private readonly helper: Helper;
  private counts = NO_TESTS;
  private readonly sent: SentProblem[] = [];
  /** Namespaces that did not load, or whose runtime was lost. */
  private readonly faults: TestProblem[] = [];
  private readonly failed: string[] = [];
  private interrupted = false;

  constructor(
    private readonly session: Session,
    private readonly onProgress: (progress: TestProgress) => void,
  ) {
    this.helper = session.helper!;
  }

  async run(selection: TestSelection, read: Read | undefined): Promise<TestReport> {
    const groups = await this.groupsOf(selection);
    const sizes = new Map<Group, number>();
    for (const group of groups) {
      if (!this.interrupted) sizes.set(group, await this.load(group, groups.length === 1));
    }
    const total = [...sizes.values()].reduce((a, b) => a + b, 0);
    for (const [group, size] of sizes) {
      if (size > 0 && !this.interrupted) await this.runGroup(group, total);
    }
    const sent = await withLinesFromText(this.sent.slice(0, MAX_PROBLEMS), read);
    // Decoding comes last, because a hold must be retained at once.
    const problems = [...this.faults, ...sent.map((one) => decodeProblem(this.helper, one))];
    return { ...this.counts, problems, failed: this.failed, interrupted: this.interrupted };
  }

  private async groupsOf(selection: TestSelection): Promise<Group[]> {
    const { compiler } = this.session;
    if (selection.type === 'all') {
      // Asking the runtime first also tells the user when there is none.
      const loaded = await this.helper.call<string[]>('testing/namespaces');
      const known = await compiler?.call<string[]>('cljs-docs/test-namespaces', {});
      return (known ?? loaded).map((namespace) => ({ namespace }));
    }
    const { type, names } = selection;
    const namespaceOf = (name: string): string => name.split('/')[0]!;
    return [...new Set(names.map(namespaceOf))].sort().map((namespace) => ({
      namespace,
      names: type === 'tests' ? names.filter((one) => namespaceOf(one) === namespace) : undefined,
    }));
  }

  /** Requires the group's namespace if the runtime lacks it, and counts its tests. */
  private async load(group: Group, isOnly: boolean): Promise<number> {
    const { namespace } = group;
    const count = () => callAbout<number | undefined>(this.helper, 'count-tests', group);
    try {
      const size = await count();
      if (typeof size === 'number') return size;
      const files = await this.session.compiler?.call<string[]>(
        'cljs-docs/test-namespaces',
        { names: [namespace] },
        { namespace },
      );
      if (!files?.length) return 0;
      const outcome = await outcomeOf(this.session, {
        // A namespace of our own does the requiring, so that none of the user's gains a dependency.
        code: `(ns sodalite.loading.${namespace} (:require ${namespace}))`,
        namespace: 'cljs.user',
        fileNamespace: namespace,
        lane: 'aside',
      });
      if (outcome.type === 'value') return (await count()) ?? 0;
      if (outcome.type === 'failure') this.addFault(group, outcome.failure);
      else this.interrupted = true;
    } catch (error) {
      if (isOnly || !(error instanceof UserError)) throw error;
      this.addFault(group, plainFailure(error.message));
    }
    return 0;
  }

  private async runGroup(group: Group, total: number): Promise<void> {
    const args = { ...group, id: randomUUID() };
    let latest: (TestCounts & { running: string }) | undefined;
    const listener = this.helper.events.on('test-progress', (data) => {
      const progress = data as TestProgress & { id: string };
      if (progress.id !== args.id) return;
      latest = progress;
      this.onProgress({ ...sum(this.counts, progress), total, running: progress.running });
    });
    let report: SentReport | undefined;
    try {
      report = await callAbout<SentReport>(this.helper, 'run', args, true);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (isInterrupt(error)) {
        this.interrupted = true;
        report = await this.stop(args);
      } else {
        this.addFault(group, plainFailure(error.message), latest?.running);
      }
    } finally {
      listener.dispose();
    }
    this.counts = sum(this.counts, report ?? latest ?? NO_TESTS);
    this.sent.push(...(report?.problems ?? []));
    this.failed.push(...(report?.failed ?? []));
  }

  private async stop(args: Group & { id: string }): Promise<SentReport | undefined> {
    const stopping = callAbout<SentReport | undefined>(this.helper, 'stop', args);
    return (
      (await within(STOP_MS, stopping, 'It did not stop.').catch(() => undefined)) ?? undefined
    );
  }

  private addFault({ namespace, names = [] }: Group, failure: Failure, test?: string): void {
    this.counts = sum(this.counts, { ...NO_TESTS, errors: 1 });
    // Its hold would be released before the run ends.
    const causes = failure.causes.map(({ type, message }) => ({ type, message }));
    this.faults.push({
      name: test ?? namespace,
      contexts: [],
      source: failure.source,
      failure: { ...failure, causes, hold: undefined },
    });
    this.failed.push(...(test ? [test] : names));
  }
}

export function cljsTestTools(
  session: Session,
): Pick<Tooling, 'runTests' | 'reloadTests' | 'testsDefinedAt'> {
  const helper = session.helper!;
  return {
    runTests: (selection, onProgress, read?: Read) =>
      new TestRun(session, onProgress).run(selection, read),

    testsDefinedAt: (lines) => callAbout(helper, 'defined-at', lines),

    async reloadTests(namespace, load) {
      await callAbout(helper, 'note-tests', { namespace });
      const loaded = await load();
      // The caller reports a failed load, which may also have ended the runtime.
      const args = { namespace, loaded };
      await callAbout(helper, 'drop-noted', args).catch((error: unknown) => {
        if (loaded) throw error;
      });
      return loaded;
    },
  };
}
