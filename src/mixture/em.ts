// EM with squared extrapolation (Varadhan and Roland 2008). A leap is followed by an EM step, which brings it back
// within the model, and is kept only if the likelihood has not fallen.
import type { Collapsible, Estimator } from './estimator.js';

export interface EmRun<State> {
  estimates: State;
  logLikelihood: number;
  /** E-steps. */
  iterations: number;
  converged: boolean;
}

export interface EmLimits {
  maxIterations: number;
  /** Converged once a round gains less log-likelihood than this. */
  gain: number;
  /** A climb is given up, unconverged, once its pace would not bring it to this log-likelihood, and is below `pace`. */
  goal?: { logLikelihood: number; gain: number };
}

// The rounds in which a climb must be able to reach its goal.
const PATIENCE = 200;

/** `start` must be within the model, as the result of an M-step is. */
export function runEm<State extends Collapsible>(
  estimator: Estimator<State>,
  start: State,
  { maxIterations, gain, goal }: EmLimits,
): EmRun<State> {
  let iterations = 0;
  const visit = (mixture: State): { mixture: State; logLikelihood: number; next: State } | undefined => {
    iterations++;
    const logLikelihood = estimator.eStep(mixture);
    return Number.isFinite(logLikelihood)
      ? { mixture, logLikelihood, next: estimator.mStep(mixture) }
      : undefined;
  };
  const first = visit(start);
  if (!first)
    return {
      estimates: { ...start, collapsed: true },
      logLikelihood: -Infinity,
      iterations,
      converged: false,
    };

  let here = first;
  let longest = 1;
  let quiet = 0;
  let slow = 0;
  while (quiet < 2 && slow < 2 && iterations < maxIterations) {
    const second = visit(here.next);
    if (!second)
      return { ...here, estimates: { ...here.mixture, collapsed: true }, iterations, converged: false };
    const path = [here.mixture, second.mixture, second.next];
    let [step, bend] = [0, 0];
    estimator.combine(path, (x, y, z) => {
      step += (y - x) * (y - x);
      bend += (z - 2 * y + x) * (z - 2 * y + x);
      return z;
    });
    const length = Math.max(1, Math.min(longest, Math.sqrt(step / bend) || 1));
    const leap =
      length > 1 &&
      visit(
        estimator.combine(path, (x, y, z) => x + 2 * length * (y - x) + length * length * (z - 2 * y + x)),
      );
    const landed = leap ? visit(leap.next) : undefined;
    const better = landed && landed.logLikelihood >= second.logLikelihood && !landed.mixture.collapsed;
    longest = better || length === 1 ? (length === longest ? 4 * longest : longest) : Math.max(1, length / 4);

    const reached = better ? landed : second;
    const pace = reached.logLikelihood - here.logLikelihood;
    quiet = pace < gain ? quiet + 1 : 0;
    slow =
      goal && pace < goal.gain && reached.logLikelihood + PATIENCE * pace < goal.logLikelihood ? slow + 1 : 0;
    // Only a variance that is raised to its floor can lower the likelihood.
    if (reached.logLikelihood >= here.logLikelihood || reached.mixture.collapsed) here = reached;
    if (here.mixture.collapsed) quiet = 2;
  }
  return { estimates: here.mixture, logLikelihood: here.logLikelihood, iterations, converged: quiet === 2 };
}
