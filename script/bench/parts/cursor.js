// What moving the cursor asks of the disk, until the signature hint has been shown.

const { countStatCalls } = require('../stat-calls');

const MOVES = 10;

async function cursor({ stage, rows }) {
  const file = await stage.open('(map inc [1 2 3 4 5 6 7 8 9])');
  await file.moveAndWaitForHint([0, 5]);
  const count = await countStatCalls(async () => {
    for (let move = 1; move <= MOVES; move++) await file.moveAndWaitForHint([0, 5 + move]);
  });
  rows.push({ work: `\`stat\` calls in ${MOVES} cursor moves`, value: count, unit: '', most: 0 });
}

module.exports = { cursor: (run) => run.connected('nrepl', () => cursor(run)) };
