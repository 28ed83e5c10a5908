/**
 * The median time of five runs, in seconds.
 * @param {() => unknown} work
 * @returns {Promise<number>}
 */
export async function medianTime(work) {
  const times = [];
  for (let run = 0; run < 5; run++) {
    const start = performance.now();
    await work();
    times.push((performance.now() - start) / 1000);
  }
  return times.sort((a, b) => a - b)[2];
}
