// A trivial form and a completion on shadow-cljs, beside a bare client of its websocket.

const { classpathOf } = require('../../lib/optional-servers');
const { compare } = require('../measure');
const { QUICK, TRIVIAL } = require('../run');

async function measure(run, shadow, client) {
  const { stage } = run;
  await stage.ext.connect(shadow.nrepl);
  const file = await stage.open(`\n${TRIVIAL}`, 'cljs');
  await stage.command('connect-embedded');
  const kinds = {
    ours: { before: () => file.activate(), work: () => file.evaluate() },
    base: await run.baseline(client, TRIVIAL),
  };
  if (stage.complete) kinds.completion = await stage.complete('(map', 'cljs');
  const { ours, base, completion } = await compare(kinds, QUICK);
  await file.activate();
  const answers = [await stage.ext.evaluate('(inc js/Math.PI)'), await client.evaluate(TRIVIAL)];
  if (!answers[0].ok || answers[1][0] !== '1221') throw new Error('ClojureScript did not run.');
  run.ratio('A trivial form, shadow-cljs', ours, base, 2);
  if (completion) run.ratio('Completion, shadow-cljs', completion, base, 2);
}

async function shadow(run) {
  const classpath = classpathOf('shadow');
  if (!classpath) {
    run.rows.push({ work: 'shadow-cljs', skipped: 'it needs the Clojure CLI or SODALITE_SHADOW' });
    return;
  }
  const { bareWebsocket, startShadow } = require('../shadow-server');
  const server = await startShadow(classpath);
  const client = await bareWebsocket(server.url);
  try {
    await measure(run, server, client);
  } finally {
    client.close();
    await run.stage.ext.disconnect();
    await run.stage.reset();
    server.stop();
  }
}

module.exports = { shadow };
