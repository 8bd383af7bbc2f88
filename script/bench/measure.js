// Timing functions for the benchmark.

function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

function median(numbers) {
  return [...numbers].sort((a, b) => a - b)[numbers.length >> 1];
}

/** Watches how long the event loop goes without a turn. `stop` gives the longest gap. */
function watchFreezes() {
  let last = performance.now();
  let longest = 0;
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  return {
    async stop() {
      // Work that was deferred until after the result counts too.
      await pause(100);
      clearInterval(timer);
      return longest;
    },
  };
}

/**
 * Times several kinds of work in alternation, so that machine load affects all equally. A pause
 * follows each round, as in real use, which also spares the baseline TCP's 40 ms delay. Returns the
 * median time and the longest freeze of each.
 */
async function compare(kinds, { rounds, warmUps }) {
  const samples = Object.fromEntries(
    Object.keys(kinds).map((name) => [name, { times: [], freezes: [] }]),
  );
  for (let round = -warmUps; round < rounds; round++) {
    for (const [name, { before, work }] of Object.entries(kinds)) {
      await before?.();
      const freezes = round >= 0 && watchFreezes();
      const start = performance.now();
      await work();
      if (!freezes) continue;
      samples[name].times.push(performance.now() - start);
      samples[name].freezes.push(await freezes.stop());
    }
  }
  return Object.fromEntries(
    Object.entries(samples).map(([name, { times, freezes }]) => [
      name,
      { time: median(times), freeze: Math.max(...freezes) },
    ]),
  );
}

module.exports = { compare, median, pause, watchFreezes };
