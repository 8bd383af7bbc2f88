// The Undefine Var command, which removes a var, a test or an alias from the running program.

import type { App } from '../../app/app';
import { activeCursor, type Cursor } from '../../app/cursor';
import { toolContextAt, unsupported } from '../../app/tools';
import { UserError } from '../../model/errors';

interface Target {
  readonly kind: 'var' | 'test' | 'multimethod' | 'alias' | 'refer';
  readonly namespace: string;
  readonly name: string;
  /** The namespace that an alias stands for, or that a referred name is from. */
  readonly of?: string;
}

interface Targets {
  readonly named?: Target;
  readonly all?: readonly Target[];
}

/** The name at the cursor. On a definition's bracket or operator, the name that it defines. */
function nameAt(cursor: Cursor): { text?: string; isAlias?: boolean } {
  const { source } = cursor;
  const found = cursor.find('varAt');
  const top = cursor.find('topBlock');
  const start = found && source.offsetAt(found.range[0]);
  if (top && (!found || start! <= source.offsetAt(top.range[0]) + 1)) {
    const tests = cursor.language.sourceTools?.().tests;
    const [defined] = tests?.testsAt(source, cursor.offset) ?? [];
    // A call is no definition, and its function is not what the user means to remove.
    if (defined || /^[([{]/.test(top.text)) return { text: defined };
  }
  const before = source.text.slice(Math.max((start ?? 0) - 100, 0), start);
  return { text: found?.text.replace(/^(#?'|@)/, ''), isAlias: /:as(-alias)?\s+'?$/.test(before) };
}

function titleOf({ kind, namespace, name, of }: Target): string {
  if (kind === 'alias') return `the alias ${name} for ${of} from ${namespace}`;
  if (kind === 'refer') return `the referred name ${of}/${name} from ${namespace}`;
  return `the ${kind} ${namespace}/${name}`;
}

function removalText(target: Target, referrers: readonly string[]): string {
  return [
    `Removed ${titleOf(target)}`,
    referrers.length > 0 ? `, also from ${referrers.join(', ')}.` : '.',
    target.kind === 'multimethod'
      ? ' Evaluate the defmulti again, and then its methods and its callers.'
      : '',
  ].join('');
}

export async function undefineVar(app: App): Promise<void> {
  const cursor = await activeCursor(app);
  const context = await toolContextAt(app, cursor);
  if (!context) return;
  const { connection, place } = context;
  const { session } = connection;
  if (!session.can('reloading')) throw unsupported(connection, 'Removing a definition');
  const { namespace } = place;
  const helper = session.helper!;
  const targets = await helper.call<Targets | undefined>('undefining/targets', {
    namespace,
    ...nameAt(cursor),
  });
  if (!targets) throw new UserError(`${namespace} is not loaded, so there is nothing to remove.`);
  const { named, all = [] } = targets;
  if (!named && all.length === 0) return app.inform(`${namespace} has no var or alias to remove.`);
  const target =
    named ??
    (await app.editor.dialogs.pick(
      `Remove from ${namespace}`,
      all.map((one) => ({
        label: one.name,
        detail: one.of ? `alias for ${one.of}` : one.kind,
        value: one,
      })),
    ));
  if (target)
    app.inform(removalText(target, await helper.call('undefining/remove-target', target)));
}
