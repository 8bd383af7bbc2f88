import assert from 'node:assert/strict';
import { writeFiles } from '../support/files';
import { isAlive, JVM_PIDS, leinProject, useLeiningen } from '../support/projects';
import {
  dispatch,
  notifications,
  pressKeys,
  results,
  settledResult,
  usePackage,
} from '../support/pulsar-editor';
import { sharedJvm, sharedNbb, startNbb } from '../support/servers';
import { waitFor } from '../support/wait';

const statusItem = (key = 'connection') =>
  document.querySelector(`.sodalite-status [data-item="${key}"]`);

async function pick(label) {
  const rows = () => [...document.querySelectorAll('.sodalite-picker li')];
  (await waitFor(() => rows().find((row) => row.textContent.startsWith(label)))).click();
}

describe('connecting in Pulsar', () => {
  const context = usePackage({ packages: ['status-bar'] });

  async function evaluate(code, name) {
    await context.open(code, name);
    dispatch('evaluate-top-block');
    return (await settledResult()).textContent;
  }

  it('serves .clj, .cljs and .cljc from a JVM and nbb, and pins one from the status bar', async () => {
    const which = (name) => evaluate('#?(:cljs :nbb :clj :jvm)', name);
    await context.ext.connect((await sharedJvm()).nrepl);
    await context.ext.connect((await sharedNbb()).nrepl);
    assert.match(await which('a.cljs'), /:nbb/);
    assert.match(statusItem().textContent, /^cljs /);
    assert.match(await which('a.clj'), /:jvm/);
    assert.match(await which('a.cljc'), /:jvm/);
    statusItem().click();
    await pick('cljs');
    await pick('Pin');
    await waitFor(() => statusItem().textContent.includes('pinned'));
    assert.equal(getComputedStyle(statusItem().parentElement).maxWidth, 'none');
    assert.match(await which('b.clj'), /:nbb/);
  });

  it('jacks in to Leiningen with one key, and ends it on deactivation', async function () {
    this.timeout(180_000);
    useLeiningen();
    writeFiles(context.folder, { 'project.clj': leinProject() });
    await context.open('(* 6 7)', 'src/a.clj');
    pressKeys('ctrl-; j');
    await waitFor(
      () => /^clj /.test(statusItem()?.textContent),
      () => notifications().join(),
      150_000,
    );
    dispatch('evaluate-top-block');
    assert.match((await settledResult()).textContent, /42/);
    const pids = (await context.ext.evaluate(JVM_PIDS)).value.toJS();
    await atom.packages.deactivatePackage('sodalite');
    assert.deepEqual(pids.filter(isAlive), []);
  });

  it('asks for host and port, and keeps the question open for a wrong answer', async () => {
    await context.open('1');
    dispatch('connect');
    const question = await waitFor(() => document.querySelector('.sodalite-question'));
    const input = question.querySelector('atom-text-editor').getModel();
    dispatch('core:confirm', input);
    assert.match(question.textContent, /Give a port/);
    input.insertText(String((await sharedNbb()).nrepl.port));
    dispatch('core:confirm', input);
    await waitFor(() => /^cljs localhost:/.test(statusItem()?.textContent));
  });

  it('gives one notice when the server dies, and connects again from its port file', async () => {
    const serve = () => startNbb({ folder: context.folder });
    const first = await serve();
    await context.open('(while true)');
    dispatch('evaluate-top-block');
    await waitFor(() => results().length > 0);
    await first.stop();
    assert.match((await settledResult()).textContent, /connection was lost/);
    assert.deepEqual([notifications().length, statusItem('lost').textContent], [1, 'cljs lost']);
    const second = await serve();
    assert.match(await evaluate('(inc 1)', 'b.clj'), /2/);
    assert.equal(statusItem('lost'), null);
    await context.ext.disconnect();
    await second.stop();
  });
});
