// From the folds' scores to a measure with its interval. Only subjects of one fold are ever compared: each fold's model
// has an intercept of its own, so pooling their predictions would bias a weak model's AUC downward. The variances come from
// each subject's influence (LeDell, Petersen and van der Laan 2015), so a difference allows for the subjects that it shares.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { type Design, unitContrasts } from '../../statistics/design.js';
import { critical95, tTails } from '../../statistics/distributions.js';
import { dot } from '../../statistics/symmetric.js';
import type { RatioParts } from './concordance.js';

/** With its 95% interval. All are null where the outcome could not be scored. */
export type Performance = Record<'estimate' | 'se' | 'lower' | 'upper', number | null>;
export type Difference = Performance & { p: number | null };

/** A statistic of one cross-validation, with each subject's weighted influence on it. */
export interface Statistic {
  estimate: number;
  influences: Float64Array;
}

export interface Sampling {
  design: Design | undefined;
  df: number;
}

/** `members` is 2 for a ratio of sums over pairs, each of which is among the parts of two subjects. */
export function ratioStatistic(
  { numerators, denominators }: RatioParts,
  weights: Float64Array,
  members: 1 | 2,
): Statistic {
  const total = dot(weights, denominators);
  const estimate = dot(weights, numerators) / total;
  const influences = new Float64Array(weights.length);
  for (let at = 0; at < weights.length; at++)
    influences[at] = (members * weights[at] * (numerators[at] - estimate * denominators[at])) / total;
  return { estimate, influences };
}

/** The sum of the statistics, each times its factor. */
export function combined(statistics: Statistic[], factors: number[]): Statistic {
  const influences = new Float64Array(statistics[0].influences.length);
  statistics.forEach((statistic, j) => {
    for (let at = 0; at < influences.length; at++) influences[at] += factors[j] * statistic.influences[at];
  });
  return { estimate: sumOf(statistics.map(({ estimate }, j) => factors[j] * estimate)), influences };
}

function variance({ influences }: Statistic, { design, df }: Sampling): number {
  if (!design) return (dot(influences, influences) * (df + 1)) / df;
  const contrasts = unitContrasts(design, influences);
  return dot(contrasts, contrasts);
}

// Below this a standard error is the rounding of two models that are alike.
const LEAST_SE = 1e-12;

/** The spread between the repeats is added to the variance within one (Chernozhukov and others 2018). */
function overRepeats(repeats: Statistic[], sampling: Sampling) {
  const estimate = sumOf(repeats.map((each) => each.estimate)) / repeats.length;
  const variances = repeats.map(
    (each) => variance(each, sampling) + (each.estimate - estimate) * (each.estimate - estimate),
  );
  const se = Math.sqrt(sumOf(variances) / repeats.length);
  return { estimate, se: se < LEAST_SE ? 0 : se };
}

/** The interval is symmetric in the logit of a concordance, or in the log of the share unexplained, and so stays in range. */
export function performance(repeats: Statistic[], sampling: Sampling, isConcordance: boolean): Performance {
  const { estimate, se } = overRepeats(repeats, sampling);
  const rest = 1 - estimate;
  const slope = isConcordance ? estimate * rest : rest;
  if (se === 0 || slope <= 0) return { estimate, se, lower: estimate, upper: estimate };
  const center = log(isConcordance ? rest / estimate : rest);
  const [lower, upper] = [1, -1].map((side) => {
    const end = exp(center + (side * critical95(sampling.df) * se) / slope);
    return isConcordance ? 1 / (1 + end) : Math.max(-Number.MAX_VALUE, 1 - end);
  });
  return { estimate, se, lower, upper };
}

export function difference(first: Statistic[], second: Statistic[], sampling: Sampling): Difference {
  const repeats = first.map((each, repeat) => combined([each, second[repeat]], [1, -1]));
  const { estimate, se } = overRepeats(repeats, sampling);
  const half = critical95(sampling.df) * se;
  const p = se > 0 ? tTails(estimate / se, sampling.df) : null;
  return { estimate, se, lower: estimate - half, upper: estimate + half, p };
}
