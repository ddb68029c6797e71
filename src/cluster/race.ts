/**
 * Races several starts in heats of doubling length, keeping the third with the least `cost` each time, and runs the
 * winner to its end. `resume` goes on with a fit for at most so many more iterations.
 */
export function race<Fit>(
  starts: readonly Fit[],
  resume: (fit: Fit, most: number) => Fit,
  cost: (fit: Fit) => number,
  firstHeat: number,
): Fit {
  let field = [...starts];
  for (let heat = firstHeat; field.length > 1; heat *= 2) {
    field = field.map((fit) => resume(fit, heat)).sort((a, b) => cost(a) - cost(b) || 0);
    field.length = Math.ceil(field.length / 3);
  }
  return resume(field[0], Infinity);
}
