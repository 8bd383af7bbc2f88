// What jack-in keeps of a deps.edn project's own set-up.

import assert from 'node:assert/strict';
import path from 'node:path';
import { depsOptions, listAliases } from '../../../lib/connection/jack-in/deps-options';
import { readPrinted } from '../../../lib/languages/clojure/printed-value';
import { makeFolder } from '../../support/files';
import { Harness } from '../../support/harness';
import { programOf } from '../../../script/lib/optional-servers';
import { needs } from '../../support/optional-servers';
import { setEnv } from '../../support/projects';

const NREPL = '{nrepl/nrepl {:mvn/version "1.7.0"}}';

async function optionsOf(project, chosen, own = '{}') {
  const env = { CLJ_CONFIG: makeFolder({ 'deps.edn': own }) };
  const { args, warnings } = await depsOptions(makeFolder({ 'deps.edn': project }), chosen, env);
  return { ...readPrinted(args[1]).toJS().aliases['sodalite/nrepl'], warnings };
}

describe('the options for the Clojure CLI', () => {
  const ADDS_NREPL = [
    [true, '{}', []],
    [false, `{:deps ${NREPL}}`, []],
    [false, `{:aliases {:dev {:extra-deps ${NREPL}}}}`, ['dev']],
    [true, `{:aliases {:dev {:extra-deps ${NREPL}}}}`, []],
    [true, `{:deps ${NREPL} :aliases {:build {:replace-deps {}}}}`, ['build']],
    [false, '{}', ['mine'], `{:aliases {:mine {:extra-deps ${NREPL}}}}`],
  ];
  for (const [isAdded, ...given] of ADDS_NREPL) {
    it(`add ${isAdded ? '' : 'no '}nREPL to ${JSON.stringify(given)}`, async () =>
      assert.equal('extra-deps' in (await optionsOf(...given)), isAdded));
  }

  it('carry the middleware and the code of each alias, and say which main is left out', async () => {
    const project = `{:aliases {:a {:main-opts ["-e" "(go \\"x\\")" "-m" "nrepl.cmdline" "-p" "1" "--middleware" "[a/one,b/two]"]}
                                :b {:main-opts ["-m" "nrepl.cmdline" "-i" "-m" "[\\"b/two\\" c/three]"]}
                                :test {:main-opts ["-m" "runner"]}}}`;
    const options = await optionsOf(project, ['a', 'b', 'test']);
    assert.deepEqual(options['main-opts'].slice(2), [
      ...['-e', '(go "x")', '-m', 'nrepl.cmdline', '--bind', '127.0.0.1', '--port', '0'],
      ...['--middleware', '[a/one b/two c/three]'],
    ]);
    assert.match(
      options.warnings.join(),
      /^The alias :test is used without its :main-opts \(-m runner\)/,
    );
  });

  it("list the user's aliases after the project's", async () => {
    setEnv('CLJ_CONFIG', makeFolder({ 'deps.edn': '{:aliases {:portal {} :dev {}}}' }));
    assert.deepEqual(await listAliases(makeFolder({ 'deps.edn': '{:aliases {:dev {}}}' })), [
      'dev',
      'portal',
    ]);
  });
});

describe('jack-in with the Clojure CLI', function () {
  needs('clojure');
  this.timeout(240_000);

  it("runs the project's nREPL with its alias's middleware, and lets it stop threads", async () => {
    setEnv('PATH', `${path.dirname(programOf('clojure'))}${path.delimiter}${process.env.PATH}`);
    const main = '["-e" "(def started true)" "-m" "nrepl.cmdline" "--middleware" "[marking/wrap]"]';
    const files = {
      'deps.edn': `{:deps ${NREPL} :aliases {:dev {:main-opts ${main}}}}`,
      'src/marking.clj': `(ns marking (:require [nrepl.middleware :as m]))
        (defn wrap [handler] handler)
        (m/set-descriptor! #'wrap {:handles {"marked" {}}})`,
    };
    const user = new Harness({ files });
    await user.ext.jack_in({ type: 'deps', aliases: ['dev'], env: { LC_ALL: 'C.UTF-8' } });
    const code = `[(:version-string nrepl.version/version) started (System/getProperty "jdk.attach.allowAttachSelf")
                   (str (resolve 'pprint))]`;
    assert.deepEqual((await user.ext.evaluate(code)).value.toJS(), [
      '1.7.0',
      true,
      '',
      "#'clojure.pprint/pprint",
    ]);
    assert.ok(user.app.connections.all()[0].session.info.ops.includes('marked'));
  });
});
