// Asks whether a .sodalite.edn may run code, and stores the answer in trust.json.

import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import { toEdn } from '../../languages/clojure/literals';
import { messageOf, UserError } from '../../model/errors';
import type { App } from '../app';
import { StoredFile } from '../stored-file';
import { guardedKeys } from './guarded';
import { PROJECT_FILE, ProjectFiles, type ProjectFile } from './project-files';

/** For each project file, the digest of the guarded settings that the user trusted. */
type Digests = Readonly<Record<string, string>>;

type Decision = 'open' | 'trust' | 'refuse';

function guardedText(file: ProjectFile): string {
  const entries = guardedKeys(file).map((key) => [key, file.settings[key]]);
  return toEdn(Object.fromEntries(entries));
}

/** All that is to be trusted, with each snippet and recipe on a line of its own. */
function readableText(file: ProjectFile): string {
  return guardedKeys(file)
    .flatMap((key) => [file.settings[key]].flat().map((entry) => `:${key} ${toEdn(entry)}`))
    .join('\n');
}

function digest(file: ProjectFile): string {
  return createHash('sha256').update(guardedText(file)).digest('hex');
}

function keyList(file: ProjectFile): string {
  return guardedKeys(file)
    .map((key) => `:${key}`)
    .join(', ');
}

/** Which project files may run code. An answer holds for that content, at that path. */
export class Trust {
  private readonly store: StoredFile<Digests>;
  private digests: Digests = {};
  /** These two last until the window closes. */
  private readonly refused = new Map<string, string>();
  private readonly mentioned = new Map<string, string>();
  private readonly enqueue = pLimit(1);

  constructor(private readonly app: App) {
    this.store = new StoredFile(app, {
      name: 'trust.json',
      version: 1,
      empty: {},
      isValid: (data): data is Digests =>
        typeof data === 'object' &&
        data !== null &&
        Object.values(data).every((value) => typeof value === 'string'),
    });
    void this.reload();
  }

  has(file: ProjectFile): boolean {
    return this.digests[file.path] === digest(file);
  }

  /** Asks, unless the user has answered already. There is one question at a time. */
  request(file: ProjectFile, { again = false } = {}): Promise<void> {
    return this.enqueue(async () => {
      // An answer that could not be stored must not be asked for.
      if (again) await this.store.read();
      if (again || (await this.isUndecided(file))) await this.ask(file);
    });
  }

  /** Says, once, that some settings wait for an answer. */
  async mention(file: ProjectFile): Promise<void> {
    if (this.mentioned.get(file.path) === digest(file)) return;
    this.mentioned.set(file.path, digest(file));
    if (!(await this.isUndecided(file))) return;
    const review = (): void => this.app.attempt(() => reviewProjectFiles(this.app, file.path));
    this.app.editor.dialogs.notify({
      level: 'info',
      message: `${file.path} has settings that can run code: ${keyList(file)}. They apply once you trust them.`,
      actions: [{ label: 'Review', run: review }],
    });
  }

  /** False when the answers cannot be read. Only the settings that need trust then go unused. */
  private async reload(): Promise<boolean> {
    try {
      this.adopt(await this.store.read());
      return true;
    } catch (error) {
      const detail = `The settings of a ${PROJECT_FILE} that need trust do not apply. Your own do.`;
      this.app.reportFault(new UserError(messageOf(error), detail));
      return false;
    }
  }

  /** True until the user has either trusted the file as it is, or refused it. */
  async isUndecided(file: ProjectFile): Promise<boolean> {
    // Another window may have answered.
    if (!(await this.reload())) return false;
    return !this.has(file) && this.refused.get(file.path) !== digest(file);
  }

  private async ask(file: ProjectFile): Promise<void> {
    const { dialogs, workspace } = this.app.editor;
    const changed = file.path in this.digests && !this.has(file);
    const answer = await dialogs.pick<Decision>(
      `${file.path} ${changed ? 'has changed. It ' : ''}sets ${keyList(file)}, which can run code on this machine or reach another.`,
      // The first is what a hasty Enter picks.
      [
        { label: 'Open the file', detail: readableText(file), wraps: true, value: 'open' },
        { label: 'Trust these settings', detail: 'Until they change', value: 'trust' },
        { label: 'Do not trust them', detail: 'The other settings still apply', value: 'refuse' },
      ],
    );
    if (answer === 'open') await workspace.open({ path: file.path });
    if (answer !== 'trust' && answer !== 'refuse') return;
    if (answer === 'refuse') this.refused.set(file.path, digest(file));
    const stored = await this.store.update((digests) => {
      const others = Object.entries(digests).filter(([other]) => other !== file.path);
      return Object.fromEntries(
        answer === 'trust' ? [...others, [file.path, digest(file)]] : others,
      );
    });
    this.adopt(stored);
  }

  private adopt(digests: Digests): void {
    const isSame = JSON.stringify(digests) === JSON.stringify(this.digests);
    this.digests = digests;
    if (!isSame) this.app.part(ProjectFiles).events.emit('change', undefined);
  }
}

/** Asks about each file that applies to a place, whatever the user answered before. */
export async function reviewProjectFiles(app: App, place: string | undefined): Promise<void> {
  const files = app.part(ProjectFiles).above(place);
  const guarded = files.filter((file) => guardedKeys(file).length > 0);
  if (guarded.length === 0)
    throw new UserError(`No ${PROJECT_FILE} here has settings that need trust.`);
  for (const file of guarded) await app.part(Trust).request(file, { again: true });
}
