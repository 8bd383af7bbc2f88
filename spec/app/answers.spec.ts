// Every evaluation ends in a true answer, in its own project's REPL, whatever its listeners do.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { FileDocument } from '../../lib/cli/file-document';
import { run } from '../../lib/cli/main';
import { stateText } from '../../lib/render/plain-text';
import { makeFolder, writeFiles } from '../support/files';
import { connectedHarness, Harness } from '../support/harness';
import { evaluateRaw, sharedEndpoint, sharedJvm } from '../support/servers';
import { deadPort, proxy } from '../support/stand-ins';
import { waitFor } from '../support/wait';

const shown = ({ document }) => document.results().map(({ state }) => stateText(state));

/** A stand-in for a server that loses the value 4242: its frame becomes a ping of the same length. */
function losingValues(endpoint) {
  return proxy(endpoint, (chunk, socket) => {
    if (!chunk.includes('"4242"')) return socket.write(chunk);
    const text = chunk.toString('latin1').replaceAll('"type":"value"', '"type":"ping" ');
    socket.write(Buffer.from(text, 'latin1'));
  });
}

for (const protocol of ['nrepl', 'socket']) {
  describe(`an evaluation over ${protocol}`, () => {
    const connected = async (options) => connectedHarness(await sharedEndpoint(protocol), options);

    it('fails when the server gives nothing, in the terminal too', async () => {
      const server = await losingValues(await sharedEndpoint(protocol));
      try {
        const user = await connectedHarness(server.endpoint);
        assert.match(
          await user.evaluate('(* 2 2121)│', undefined, 'a.clj'),
          /(no|neither a) value (and no|nor an) error/,
        );
        assert.equal((await user.ext.evaluate('4242')).ok, false);
        let said = '';
        const terminal = { out() {}, err: (text) => (said += text) };
        const args = ['eval', user.document.path, '--port', String(server.endpoint.port)];
        assert.equal(await run(args, terminal), 1);
        assert.match(said, /(no|neither a) value (and no|nor an) error/);
        await user.ext.disconnect();
      } finally {
        await server.stop();
      }
    });

    it('has nothing to evaluate only in code that the reader skips', async () => {
      const user = await connected();
      for (const code of ['; a remark', '#_(inc 1)', '#?(:cljs 1)']) {
        await user.evaluate(`│${code}│`, 'evaluate-selection');
        assert.equal(user.result.state.type, 'nothing', code);
      }
    });

    it('gives a result for each form of a selection, and replaces them next time', async () => {
      const user = await connected();
      user.open('│(+ 1 2) (+ 3 4)\n(/ 1 0) *1│');
      for (const command of ['evaluate-selection', 'evaluate-current-form']) {
        await user.run(command);
        assert.deepEqual(
          shown(user).map((text) => text.split(':')[0]),
          ['3', '7', 'ArithmeticException', '7'],
        );
      }
    });

    it('gives a result for each cursor, but one for two cursors in a form', async () => {
      const user = await connected();
      const document = user.open('(+ 1 2) (+ 3 4)\n(+ 5 │6)');
      for (const point of [
        [0, 10],
        [0, 2],
        [0, 4],
      ])
        document.addSelection([point, point]);
      await user.run('evaluate-block');
      assert.deepEqual(shown(user), ['3', '7', '11']);
    });

    it('drops the rest of a selection at a break', async () => {
      const user = await connected();
      user.open('│(do (println "started") @(promise)) :never│');
      const running = user.run('evaluate-selection');
      await waitFor(() => user.consoleText.includes('started'));
      await user.run('break-evaluation');
      await running;
      assert.deepEqual(shown(user), ['interrupted']);
    });

    it('keeps its connection when a listener or a view throws, and says so once', async () => {
      const user = await connected();
      const fail = (message) => () => assert.fail(message);
      for (const event of ['output', 'tap', 'didEvaluate']) user.app.events.on(event, fail(event));
      user.app.connections.events.on('change', fail('change'));
      user.editor.console.add = fail('console');
      const server = (await sharedJvm()).socket;
      await evaluateRaw(server, '(def view-listens (promise))');
      user.open('(do (println 1) (tap> 2) (println 3) @user/view-listens)│');
      const running = user.run('evaluate-top-block');
      (await waitFor(() => user.result)).events.on('change', fail('view'));
      await evaluateRaw(server, '(deliver view-listens 4)');
      await running;
      await waitFor(() => user.messages.includes('tap'));
      assert.deepEqual([user.resultText, (await user.ext.evaluate('5')).text], ['4', '5']);
      assert.equal(user.messages.sort().join(' '), 'change console didEvaluate output tap view');
    });

    it("keeps a script's value alive after other results were released", async () => {
      const user = await connected();
      const { helper } = user.app.connections.current().session;
      const { value } = await user.ext.evaluate('(range)');
      await user.evaluate('[:passing]│');
      const passing = user.result.state.value;
      user.document.clearResults();
      user.log.clear();
      await waitFor(async () => (await helper.call('client/release', { holds: [] })) === 1);
      await assert.rejects(passing.define('passing'), /expired/);
      const { size } = value;
      await value.fetchMore();
      assert.ok(value.size > size);
    });

    describe('with two projects open', () => {
      const portFile = protocol === 'nrepl' ? '.nrepl-port' : '.socket-repl-port';
      let second;
      before(async () => (second = await proxy(await sharedEndpoint(protocol))));
      after(() => second.stop());

      /** Has evaluated in the project `a`. `at` gives the port that a file's code goes to. */
      async function twoProjects(portOfB, { nested = false } = {}) {
        const { port } = await sharedEndpoint(protocol);
        const user = new Harness({ files: { [`a/${portFile}`]: String(port) } });
        const b = nested ? 'a/b' : 'b';
        if (portOfB) writeFiles(user.folder, { [`${b}/${portFile}`]: String(portOfB) });
        user.editor.workspace.projectRoots = () =>
          ['a', 'b'].map((one) => path.join(user.folder, one));
        let used;
        user.app.events.on('didEvaluate', ({ evaluation }) => (used = evaluation.connection));
        user.at = async (file) => {
          assert.equal(await user.evaluate('1│', undefined, file), '1');
          return [used.session.info.port, user.result.note];
        };
        assert.deepEqual(await user.at('a/src/a.clj'), [port, undefined]);
        return { user, port };
      }

      for (const nested of [false, true]) {
        it(`goes to the REPL of the file's own port file${nested ? ', in a subfolder' : ''}`, async () => {
          const { user, port } = await twoProjects(second.endpoint.port, { nested });
          const file = nested ? 'a/b/b.clj' : 'b/src/b.clj';
          assert.deepEqual(await user.at(file), [second.endpoint.port, undefined]);
          assert.deepEqual(await user.at('a/src/a.clj'), [port, undefined]);
        });
      }

      it("names the other project's REPL when its own is missing or does not answer", async () => {
        for (const portOfB of [undefined, await deadPort()]) {
          const { user, port } = await twoProjects(portOfB);
          assert.deepEqual(await user.at('b/b.clj'), [port, 'in clj, the REPL of a']);
        }
      });

      it('shares a REPL that both port files name', async () => {
        const { user, port } = await twoProjects((await sharedEndpoint(protocol)).port);
        assert.deepEqual(await user.at('b/b.clj'), [port, undefined]);
      });
    });

    it('names sources as the user opened them, through a symbolic link', async () => {
      const { folder } = await sharedJvm();
      const name = `linked${protocol}`;
      writeFiles(folder, { [`src/${name}.clj`]: `(ns ${name})\n(defn f [] (/ 1 0))` });
      const link = path.join(makeFolder(), 'link');
      fs.symlinkSync(folder, link);
      const user = await connected({ folder: link });
      const opened = path.join(link, `src/${name}.clj`);
      await user.ext.evaluate(`(require '${name})`);
      const scratch = user.editor.workspace.activate(
        new FileDocument(path.join(link, 'a.clj'), `(${name}/f)`),
      );
      await user.run('evaluate-top-block');
      const { source } = user.result.state.failure.frames.find((one) => one.name === `${name}/f`);
      assert.equal((await user.result.host.locate(source)).path, opened);
      scratch.select([
        [0, 2],
        [0, 2],
      ]);
      await user.run('go-to-var-definition');
      assert.equal(user.document.path, opened);
    });
  });
}
