// A warm evaluation: a trivial form, large files and values, and completion.

const { compare } = require('../measure');
const { reportMemory } = require('../memory-use');
const { QUICK, SLOW, TRIVIAL } = require('../run');

async function trivial(run, protocol, client) {
  const { ours, base } = await compare(
    { ours: await run.command(TRIVIAL), base: await run.baseline(client, TRIVIAL) },
    QUICK,
  );
  run.ratio(`A trivial form, ${protocol}`, ours, base, 2);
}

async function sizes(run, client) {
  const core = await run.ask('(slurp (ClassLoader/getSystemResource "clojure/core.clj"))');
  const [large, larger] = [
    await run.command(TRIVIAL, core),
    await run.command(TRIVIAL, core.repeat(10)),
  ];
  const edited = ({ file, work }) => ({
    before: () => file.activate().then(() => file.edit()),
    work,
  });
  const vector = (size) => run.command(`(vec (range 1000 ${1000 + size}))`);
  const kinds = {
    base: await run.baseline(client, TRIVIAL),
    trivial: await run.command(TRIVIAL),
    large,
    edited: edited(large),
    vector: await vector(100_000),
  };
  if (run.stage.complete) kinds.completion = await run.stage.complete('(map');
  const times = await compare(kinds, { ...QUICK, warmUps: 30 });
  run.ratio(
    'The same at the end of core.clj, beside the trivial form',
    times.large,
    times.trivial,
    2,
  );
  run.ratio('The same right after an edit at its top', times.edited, times.trivial, 2);
  run.ratio('A vector of 100,000 items', times.vector, times.base, 10);
  if (times.completion) run.ratio('Completion, warm', times.completion, times.base, 5);

  const tenfold = await compare({ edited: edited(larger), vector: await vector(1_000_000) }, SLOW);
  run.growth('file, right after an edit', tenfold.edited, times.edited);
  run.growth('vector', tenfold.vector, times.vector);

  await reportMemory(run, 'core.clj after an edit', edited(large));
  await reportMemory(run, 'ten times that file', edited(larger));
  await reportMemory(run, '100,000 items', await vector(100_000));
  await reportMemory(run, '1,000,000 items', await vector(1_000_000));
}

module.exports = {
  trivial: (run) => run.onEachProtocol((protocol, client) => trivial(run, protocol, client)),
  sizes: (run) => run.connected('nrepl', (client) => sizes(run, client)),
};
