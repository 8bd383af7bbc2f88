// Measures how much memory a piece of work takes in the editor.

const { pause } = require('./measure');

const MEGABYTE = 2 ** 20;

/** The heap and the array buffers, in which the newest output waits. */
function memoryInUse() {
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MEGABYTE;
}

async function reportMemory(run, what, { before, work }) {
  const collected = () => run.stage.heap().then(memoryInUse);
  await before();
  const start = await collected();
  let peak = start;
  const sampling = setInterval(() => (peak = Math.max(peak, memoryInUse())), 5);
  await work();
  await pause(500);
  clearInterval(sampling);
  run.rows.push(
    { work: `Editor memory at its peak, ${what}`, value: peak - start, unit: 'MB' },
    { work: `Editor memory that is kept, ${what}`, value: (await collected()) - start, unit: 'MB' },
  );
}

module.exports = { reportMemory };
