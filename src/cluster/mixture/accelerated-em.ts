// EM with squared extrapolation (Varadhan and Roland 2008). A leap is followed by an EM step, which brings it back
// within the model, and is kept only if the likelihood has not fallen.
import { exp, log } from '../../runtime/elementary.js';
import type { Engine, Mixture, Structure, Variant } from './mixture.js';

export interface Climb {
  mixture: Mixture;
  logLikelihood: number;
  /** E-steps. */
  iterations: number;
  converged: boolean;
}

export interface Limits {
  maxIterations: number;
  /** Converged once a round gains less log-likelihood than this. */
  gain: number;
}

const logit = (chance: number) => log(chance / (1 - chance));

/** Combines three mixtures' parameters, each on a scale without bounds. One that is fixed or on a bound stays. */
function combine(
  [a, b, c]: Mixture[],
  { family }: Structure,
  mix: (a: number, b: number, c: number) => number,
): Mixture {
  const through =
    (to: (value: number) => number, back: (value: number) => number) => (x: number, y: number, z: number) => {
      const [first, second, third] = [to(x), to(y), to(z)];
      return (x === y && y === z) || !Number.isFinite(first + second + third)
        ? z
        : back(mix(first, second, third));
    };
  const positive = through(log, (value) => exp(Math.max(-25, Math.min(25, value))));
  const chance = through(logit, (value) => 1 / (1 + exp(-Math.max(-25, Math.min(25, value)))));
  const location = family === 'poisson' ? positive : mix;
  const components = c.components.map((last, at) => {
    const [first, second] = [a.components[at], b.components[at]];
    return {
      cluster: last.cluster,
      weight: positive(first.weight, second.weight, last.weight),
      zeros: last.zeros.map((zero, j) => chance(first.zeros[j], second.zeros[j], zero)),
      location: last.location.map((value, j) => location(first.location[j], second.location[j], value)),
    };
  });
  return {
    components,
    covariances: c.covariances.map((matrix, at) =>
      matrix.map((value, cell) => mix(a.covariances[at][cell], b.covariances[at][cell], value)),
    ),
  };
}

/** `start` must be within the model, as the result of an M-step is. */
export function climb(
  engine: Engine,
  structure: Structure,
  variant: Variant,
  start: Mixture,
  { maxIterations, gain }: Limits,
): Climb {
  let iterations = 0;
  const visit = (
    mixture: Mixture,
  ): { mixture: Mixture; logLikelihood: number; next: Mixture } | undefined => {
    iterations++;
    const logLikelihood = engine.expect(mixture);
    return Number.isFinite(logLikelihood)
      ? { mixture, logLikelihood, next: engine.maximize(mixture, variant) }
      : undefined;
  };
  const first = visit(start);
  if (!first)
    return { mixture: { ...start, collapsed: true }, logLikelihood: -Infinity, iterations, converged: false };

  let here = first;
  let longest = 1;
  let quiet = 0;
  while (quiet < 2 && iterations < maxIterations) {
    const second = visit(here.next);
    if (!second)
      return { ...here, mixture: { ...here.mixture, collapsed: true }, iterations, converged: false };
    const path = [here.mixture, second.mixture, second.next];
    let [step, bend] = [0, 0];
    combine(path, structure, (x, y, z) => {
      step += (y - x) * (y - x);
      bend += (z - 2 * y + x) * (z - 2 * y + x);
      return z;
    });
    const length = Math.max(1, Math.min(longest, Math.sqrt(step / bend) || 1));
    const leap =
      length > 1 &&
      visit(
        combine(path, structure, (x, y, z) => x + 2 * length * (y - x) + length * length * (z - 2 * y + x)),
      );
    const landed = leap ? visit(leap.next) : undefined;
    const better = landed && landed.logLikelihood >= second.logLikelihood && !landed.mixture.collapsed;
    longest = better || length === 1 ? (length === longest ? 4 * longest : longest) : Math.max(1, length / 4);

    const reached = better ? landed : second;
    quiet = reached.logLikelihood - here.logLikelihood < gain ? quiet + 1 : 0;
    // Only a variance that is raised to its floor can lower the likelihood.
    if (reached.logLikelihood >= here.logLikelihood || reached.mixture.collapsed) here = reached;
    if (here.mixture.collapsed) quiet = 2;
  }
  return { mixture: here.mixture, logLikelihood: here.logLikelihood, iterations, converged: quiet === 2 };
}
