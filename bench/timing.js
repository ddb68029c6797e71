// Timers that also run in a browser.

/** The median time of a short piece of work, once it is warm. */
export function timeWarm(work) {
  const times = [];
  for (const end = performance.now() + 1500; performance.now() < end || times.length < 6;) {
    const start = performance.now();
    work();
    times.push((performance.now() - start) / 1000);
  }
  const warm = times.slice(times.length >> 1).sort((a, b) => a - b);
  return { seconds: warm[warm.length >> 1] };
}

/**
 * The seconds per call of several short pieces of work, by name. They take turns in batches long enough for a
 * browser's coarse clock, and each keeps its fastest batch, which the rest of the machine disturbed least.
 */
export function timeInTurns(works, rounds = 30, batchMilliseconds = 25) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, work] of Object.entries(works)) {
      const start = performance.now();
      let calls = 0;
      for (; performance.now() - start < batchMilliseconds; calls++) work();
      best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) / 1000 / calls);
    }
  }
  return best;
}
