// A small project on a real JVM, for the specs of the tools.

import assert from 'node:assert/strict';
import path from 'node:path';
import { toolContextIn } from '../../lib/app/tools';
import { completionsIn } from '../../lib/features/completion/completion';
import { connectedHarness } from './harness';
import { JVM_PROTOCOLS, startJvm } from './servers';
import { SHOP } from './shop';

let jvm;

function shopJvm() {
  return (jvm ??= startJvm({ files: SHOP }));
}

/** Describes some specs once for each protocol. `connect()` gives a harness in the shop. */
export function onEachProtocol(title, specs) {
  for (const protocol of JVM_PROTOCOLS) {
    describe(`${title} over ${protocol}`, () => {
      const connect = async () => {
        const server = await shopJvm();
        const harness = await connectedHarness(server[protocol], { folder: server.folder });
        await value(harness, "(require 'shop.cart)");
        return harness;
      };
      specs(connect, protocol);
    });
  }
}

/** Evaluates in `user`, and gives the printed value. */
export async function value(harness, code) {
  const outcome = await harness.ext.evaluate(code, { namespace: 'user' });
  assert.ok(outcome.ok, outcome.text);
  return outcome.text;
}

export async function completions(harness, marked, name = undefined) {
  const document = harness.open(marked, name);
  // On a slow machine, loading the helper's modules may outlast the patience of a completion.
  const subject = await toolContextIn(harness.app, document);
  await subject?.tooling.complete(subject.place).catch(() => {});
  return (await completionsIn(harness.app, document, { asked: true })).items;
}

export async function offered(harness, marked, name = undefined) {
  return (await completions(harness, marked, name)).map(({ text }) => text);
}

/** Opens a file of the project as it is, with the cursor at some text. */
export async function visit(harness, name, text = undefined) {
  const document = await harness.editor.workspace.open({ path: path.join(harness.folder, name) });
  if (text) harness.moveTo(text);
  return document;
}

/** The active document's name, and the text from its cursor to the end of the line. */
export function whereabouts({ document }) {
  const [[row, column]] = document.selection();
  return `${path.basename(document.path)}: ${document.source().line(row).slice(column)}`;
}
