// Printing many lines, and the freezes that it causes.

const { compare, pause, watchFreezes } = require('../measure');
const { printing, SLOW } = require('../run');

async function output(run, protocol, client) {
  const ours = await run.command(printing(20_000));
  const drawn = {
    ...ours,
    work: () => ours.work().then(() => run.stage.consoleShows('row 19999')),
  };
  const before = () => ours.before().then(() => run.stage.clearConsole());
  const times = await compare(
    { ours: { ...drawn, before }, base: { work: () => client.evaluate(printing(20_000)) } },
    SLOW,
  );
  run.ratio(`20,000 printed lines, ${protocol}`, times.ours, times.base, 1.5);
  if (protocol !== 'nrepl') return;
  const more = await run.command(printing(200_000));
  const work = () => more.work().then(() => run.stage.consoleShows('row 199999'));
  run.growth(
    'lines',
    (
      await compare(
        { more: { before: () => more.before().then(() => run.stage.clearConsole()), work } },
        SLOW,
      )
    ).more,
    times.ours,
  );
}

async function flood(run) {
  const million = await run.command(printing(1_000_000));
  await million.work();
  const { lines } = await compare({ lines: million }, { rounds: 3, warmUps: 0 });
  run.rows.push({ work: '1,000,000 printed lines', value: lines.time, unit: 'ms' });
  run.freeze('while 1,000,000 lines print', lines.freeze);

  const endless = await run.command(printing(1e12));
  await pause(500);
  const freezes = watchFreezes();
  const evaluating = endless.work();
  await pause(2000);
  const start = performance.now();
  await run.stage.run('break-evaluation');
  await evaluating;
  run.rows.push({
    work: 'Interrupting endless output',
    value: performance.now() - start,
    unit: 'ms',
  });
  run.freeze('in endless output, and its interrupt', await freezes.stop());
}

module.exports = {
  output: (run) => run.onEachProtocol((protocol, client) => output(run, protocol, client)),
  flood: (run) => run.connected('nrepl', () => flood(run)),
};
