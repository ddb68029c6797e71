// What EM needs of a model, whose parameters it knows nothing of. steps.ts gives it for any mixture of blocks.
import { exp, log } from '../runtime/elementary.js';

export interface Collapsible {
  /** Whether a variance sits on its floor, so that the likelihood means little. */
  collapsed?: boolean;
}

/** Combines one parameter's values at three successive steps. */
export type Mix = (first: number, second: number, third: number) => number;

export interface Estimator<Estimates extends Collapsible> {
  /**
   * The E-step. Returns the log-likelihood, which is not finite for impossible parameters. With `start`, each row
   * is taken to be in that cluster.
   */
  eStep(estimates: Estimates, start?: Int32Array): number;
  /** The M-step that follows the latest E-step. */
  mStep(estimates: Estimates): Estimates;
  /** Applies `mix` to each parameter of three successive estimates, on a scale without bounds. */
  combine(path: Estimates[], mix: Mix): Estimates;
}

const logit = (chance: number) => log(chance / (1 - chance));
const bounded = (value: number) => Math.max(-25, Math.min(25, value));

/** A parameter that is fixed or on a bound stays. */
function through(to: (value: number) => number, back: (value: number) => number) {
  return (mix: Mix): Mix =>
    (x, y, z) => {
      if (x === y && y === z) return z;
      const first = to(x);
      const second = to(y);
      const third = to(z);
      return Number.isFinite(first + second + third) ? back(mix(first, second, third)) : z;
    };
}

/** `mix` for a positive parameter, and for a chance. */
export const onLogScale = through(log, (value) => exp(bounded(value)));
export const onLogitScale = through(logit, (value) => 1 / (1 + exp(-bounded(value))));
