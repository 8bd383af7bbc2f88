import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { toolContextIn } from '../../../lib/app/tools';
import { makeFolder } from '../../support/files';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';
import { value, whereabouts } from '../../support/tooling';
import { show } from '../../support/views';

const TILL = `package acme;
/** Not this class Till, nor this total(). */
public class Till {
  static final String NOTE = "int total() {";
  static final Till ONE = new Till();
  public static class Drawer {
    public static int total() { return 1; }
  }
  public enum Coin { PENNY, POUND }
  public static final int LIMIT = 9;
  public Till() {}
  static int other() { return total(); }
  public static int total() { throw new IllegalStateException("empty"); }
}
`;

/** A library's jar, with its sources jar beside it. Undefined without a Java compiler. */
function buildTill() {
  const folder = makeFolder({ 'acme/Till.java': TILL });
  if (spawnSync('javac', ['acme/Till.java'], { cwd: folder }).status !== 0) return undefined;
  const classes = fs
    .readdirSync(path.join(folder, 'acme'))
    .filter((name) => name.endsWith('.class'))
    .map((name) => [`acme/${name}`, fs.readFileSync(path.join(folder, 'acme', name))]);
  const pom = strToU8('groupId=com.acme\nartifactId=till\nversion=1.0\n');
  const entries = [...classes, ['META-INF/maven/com.acme/till/pom.properties', pom]];
  const sources = zipSync({ 'acme/Till.java': strToU8(TILL) });
  fs.writeFileSync(path.join(folder, 'till-1.0.jar'), zipSync(Object.fromEntries(entries)));
  fs.writeFileSync(path.join(folder, 'till-1.0-sources.jar'), sources);
  return path.join(folder, 'till-1.0.jar');
}

let jar;

async function definition(harness, marked) {
  harness.open(marked);
  await harness.run('go-to-var-definition');
  assert.deepEqual(harness.messages, []);
  return whereabouts(harness);
}

async function links(harness, marked) {
  const { tooling, place } = await toolContextIn(harness.app, harness.open(marked));
  return (await tooling.describe(place)).links.map(({ url }) => url).join();
}

for (const protocol of JVM_PROTOCOLS) {
  describe(`Java's sources and web links over ${protocol}`, () => {
    const connect = async () => connectedHarness(await sharedEndpoint(protocol));

    it('opens a class, its members and its frames from a sources jar', async function () {
      if (!(jar ??= buildTill())) this.skip();
      const harness = await connect();
      await value(
        harness,
        `(-> (take-while #(instance? clojure.lang.DynamicClassLoader %)
                         (iterate #(.getParent %) (.getContextClassLoader (Thread/currentThread))))
             last
             (.addURL (.toURL (.toURI (java.io.File. ${JSON.stringify(jar)})))))`,
      );
      for (const [name, expected] of [
        ['acme.Till', 'Till {'],
        ['acme.Till.', 'Till() {}'],
        ['acme.Till/total', 'total() { throw'],
        ['acme.Till/LIMIT', 'LIMIT = 9;'],
        ['acme.Till$Drawer/total', 'total() { return 1; }'],
        ['acme.Till$Coin/POUND', 'POUND }'],
      ]) {
        const found = await definition(harness, `(│${name})`);
        assert.ok(found.startsWith(`Till.java: ${expected}`), `${name} gave ${found}`);
      }
      assert.equal(
        await links(harness, '│acme.Till$Drawer/total'),
        'https://javadoc.io/doc/com.acme/till/1.0/acme/Till.Drawer.html#total()',
      );
      await harness.evaluate('│(acme.Till/total)');
      const [frame] = harness.result.state.failure.frames;
      assert.equal(frame.origin, 'host');
      await harness.app.connections.current().sources.open(frame.source);
      assert.match(whereabouts(harness), /^Till.java: .*IllegalStateException/);
    });

    it("opens the JDK's classes and printed frames from src.zip", async function () {
      const harness = await connect();
      const zip = '(java.io.File. (System/getProperty "java.home") "lib/src.zip")';
      if ((await value(harness, `(.isFile ${zip})`)) !== 'true') this.skip();
      assert.equal(await definition(harness, '│String'), 'String.java: String');
      assert.match(await definition(harness, '(│.isBlank "")'), /^String.java: isBlank\(\) \{/);
      assert.match(await definition(harness, '│java.util.Map$Entry'), /^Map.java: Entry<K, ?V>/);
      const { sources } = harness.app.connections.current();
      await sources.open({ file: 'Thread.java', owner: 'java.lang.Thread', line: 1 });
      assert.equal(whereabouts(harness), 'Thread.java: /*');
      await assert.rejects(sources.open({ file: 'No.java', owner: 'no.No' }), /-sources\.jar/);
    });

    it('links docs to ClojureDocs or the Javadoc', async () => {
      const harness = await connect();
      const site = 'https://clojuredocs.org/clojure';
      assert.equal(await links(harness, '│nil?'), `${site}.core/nil_q`);
      assert.equal(await links(harness, '(│/ 1)'), `${site}.core/_fs`);
      assert.equal(await links(harness, '│if'), `${site}.core/if`);
      assert.equal(await links(harness, '│clojure.string'), `${site}.string`);
      assert.equal(await links(harness, '(defn │mine [])'), '');
      assert.match(
        await links(harness, '│String/format'),
        /^https:\/\/docs.oracle.com\/.*\/java\/lang\/String.html#format\(java.lang.String,java.lang.Object\.\.\.\)$/,
      );
      await harness.evaluate('│map', 'doc-for-var');
      const link = show(harness.result).querySelector('a[href]');
      assert.deepEqual([link.textContent, link.href], ['ClojureDocs', `${site}.core/map`]);
    });
  });
}
