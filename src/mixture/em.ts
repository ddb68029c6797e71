// EM, accelerated by squared extrapolation (SQUAREM; Varadhan and Roland 2008). Each extrapolation step is followed by an
// EM step, which brings it back within the model, and is kept only if the likelihood has not fallen.
import type { Collapsible, Estimator } from './estimator.js';

export interface EmRun<Estimates> {
  estimates: Estimates;
  logLikelihood: number;
  /** E-steps. */
  iterations: number;
  converged: boolean;
}

export interface EmLimits {
  maxIterations: number;
  /** A run has converged once two rounds in a row each gain less log-likelihood than this. */
  gain: number;
  /** A run is given up, unconverged, once it gains less than this `gain` and too little to reach this `logLikelihood`. */
  goal?: { logLikelihood: number; gain: number };
}

// The rounds in which a run must be able to reach its goal.
const PATIENCE = 200;

/** SQUAREM's step length along three successive estimates: the size of their first difference over that of the second. */
function stepLength<Estimates extends Collapsible>(
  estimator: Estimator<Estimates>,
  path: Estimates[],
): number {
  let first = 0;
  let second = 0;
  estimator.combine(path, (x, y, z) => {
    first += (y - x) * (y - x);
    second += (z - 2 * y + x) * (z - 2 * y + x);
    return z;
  });
  return Math.sqrt(first / second) || 1;
}

/** `start` must be within the model, as the result of an M-step is. */
export function runEm<Estimates extends Collapsible>(
  estimator: Estimator<Estimates>,
  start: Estimates,
  { maxIterations, gain, goal }: EmLimits,
): EmRun<Estimates> {
  let iterations = 0;
  /** An E-step and an M-step. Undefined for impossible estimates. */
  const step = (estimates: Estimates) => {
    iterations++;
    const logLikelihood = estimator.eStep(estimates);
    if (!Number.isFinite(logLikelihood)) return undefined;
    return { estimates, logLikelihood, next: estimator.mStep(estimates) };
  };
  const extrapolate = (path: Estimates[], length: number) => {
    const beyond = step(
      estimator.combine(path, (x, y, z) => x + 2 * length * (y - x) + length * length * (z - 2 * y + x)),
    );
    return beyond && step(beyond.next);
  };
  const collapse = (estimates: Estimates, logLikelihood: number) => ({
    estimates: { ...estimates, collapsed: true },
    logLikelihood,
    iterations,
    converged: false,
  });

  let current = step(start);
  if (!current) return collapse(start, -Infinity);
  let longest = 1;
  let smallGains = 0;
  let hopelessRounds = 0;
  while (smallGains < 2 && hopelessRounds < 2 && iterations < maxIterations) {
    const plain = step(current.next);
    if (!plain) return collapse(current.estimates, current.logLikelihood);
    const path: Estimates[] = [current.estimates, plain.estimates, plain.next];
    const length = Math.max(1, Math.min(longest, stepLength(estimator, path)));
    const far = length > 1 ? extrapolate(path, length) : undefined;
    const accepted = far && far.logLikelihood >= plain.logLikelihood && !far.estimates.collapsed;
    if (!accepted && length > 1) longest = Math.max(1, length / 4);
    else if (length === longest) longest *= 4;

    const reached = accepted ? far : plain;
    const gained = reached.logLikelihood - current.logLikelihood;
    const isHopeless =
      goal && gained < goal.gain && reached.logLikelihood + PATIENCE * gained < goal.logLikelihood;
    smallGains = gained < gain ? smallGains + 1 : 0;
    hopelessRounds = isHopeless ? hopelessRounds + 1 : 0;
    // Only a variance that is raised to its floor can lower the likelihood.
    if (gained >= 0 || reached.estimates.collapsed) current = reached;
    if (current.estimates.collapsed) smallGains = 2;
  }
  const { estimates, logLikelihood } = current;
  return { estimates, logLikelihood, iterations, converged: smallGains === 2 };
}
