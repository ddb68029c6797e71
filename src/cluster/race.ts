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

interface Progress {
  iterations: number;
  converged: boolean;
}

/** Makes a `resume` that counts a fit's iterations over all its heats, and stops at `maxIterations` or once it converges. */
export function resuming<Fit extends Progress>(maxIterations: number, goOn: (fit: Fit, most: number) => Fit) {
  return (fit: Fit, most: number): Fit => {
    if (fit.converged || fit.iterations >= maxIterations) return fit;
    const further = goOn(fit, Math.min(most, maxIterations - fit.iterations));
    return { ...further, iterations: fit.iterations + further.iterations };
  };
}
