import assert from 'node:assert/strict';
import { onEachRuntime, printed } from '../../support/cljs-tools';
import { completions, offered } from '../../support/tooling';

const FILE = 'scratch.cljs';

onEachRuntime('completing JavaScript', (connect, kind) => {
  it('offers globals and their members', async () => {
    const harness = await connect();
    const kinds = async (marked) =>
      (await completions(harness, marked, FILE)).map(({ text, kind }) => `${text} ${kind}`);
    assert.deepEqual(await kinds('(js/WeakM│'), ['js/WeakMap class']);
    assert.deepEqual(await kinds('js/Math.P│'), ['js/Math.PI field']);
    assert.equal((await kinds('(js/JSON.│'))[0], 'js/JSON.parse method');
    assert.deepEqual(await kinds('(.flo│ js/Math 1)'), ['.floor method']);
    assert.deepEqual(await kinds('(.padS│ "a" 2)'), ['.padStart method']);
    assert.deepEqual(await kinds('(.getFullY│ (js/Date.))'), ['.getFullYear method']);
    assert.deepEqual(await kinds('js/no.such.thing│'), []);
    const [marked, whole] =
      kind === 'browser'
        ? ['js/document.body.classList.tog│', 'js/document.body.classList.toggle']
        : ['js/process.versions.nod│', 'js/process.versions.node'];
    assert.deepEqual(await offered(harness, marked, FILE), [whole]);
  });

  it("calls none of the program's getters", async () => {
    const harness = await connect();
    await printed(
      harness,
      `(let [read (fn [] (unchecked-set js/globalThis.guarded "reads" 1) #js {:inner 1})]
         (unchecked-set js/globalThis "guarded" #js {:reads 0})
         (js/Object.defineProperties js/globalThis.guarded
           #js {:lazy #js {:get read} :leashed #js {:get (.bind read nil)}})
         nil)`,
    );
    const offer = (marked) => offered(harness, marked, FILE);
    assert.deepEqual(await offer('js/guarded.l│'), ['js/guarded.lazy', 'js/guarded.leashed']);
    assert.deepEqual(await offer('js/guarded.lazy.│'), []);
    assert.deepEqual(await offer('js/guarded.leashed.│'), []);
    assert.equal(await printed(harness, 'js/globalThis.guarded.reads'), '0');
  });

  if (kind === 'nbb') return;

  it('offers the members of a Closure library through its alias', async () => {
    const harness = await connect();
    const ns = '(ns tools.closure (:require [goog.string :as gs] [goog.object :as go]))\n';
    assert.deepEqual(await offered(harness, `${ns}(gs/capit│`, FILE), ['gs/capitalize']);
    assert.deepEqual(await offered(harness, `${ns}(go/getValueB│`, FILE), ['go/getValueByKeys']);
  });

  if (kind === 'browser') return;

  it('offers the members of a Node module through its alias', async () => {
    const harness = await connect();
    const ns = '(ns tools.files (:require ["path" :as path]))\n';
    await harness.evaluate(`│${ns}`, undefined, FILE);
    assert.deepEqual(await offered(harness, `${ns}(path/basen│`, FILE), ['path/basename']);
  });
});
