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
  /** Whether the measure is a concordance, which is 0.5 by chance. */
  isConcordance: boolean;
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

/** Their mean, its variance by the influences, and their spread. */
function overRepeats(repeats: Statistic[], sampling: Sampling) {
  const meanOf = (value: (each: Statistic) => number) => sumOf(repeats.map(value)) / repeats.length;
  const estimate = meanOf((each) => each.estimate);
  return {
    estimate,
    within: meanOf((each) => variance(each, sampling)),
    between: meanOf((each) => (each.estimate - estimate) * (each.estimate - estimate)),
  };
}

type Moments = ReturnType<typeof overRepeats>;

// Within so many standard errors of chance, a model may be all noise.
const NOISE_Z = 2;

/** The share of a model that may be noise, which falls as 1/z². */
function noiseShare({ estimate, within }: Moments): number {
  const ratio = (NOISE_Z * Math.sqrt(within)) / (estimate - 0.5);
  return estimate > 0.5 ? Math.min(1, ratio * ratio) : 1;
}

/**
 * Of a statistic of these `models`. Each fold helps to fit the others' models, so where a model is noise the folds' scores
 * are correlated. That doubles the variance of a concordance, and the influences miss it. The spread between the repeats
 * has the same origin, so only the larger of the two is added.
 */
function standardError({ within, between }: Moments, models: Moments[], { isConcordance }: Sampling): number {
  const ofModels = sumOf(models.map((model) => noiseShare(model) * model.within));
  // Noise that two models share cancels in their difference.
  const ofNoise = Math.min(ofModels, Math.max(...models.map(noiseShare)) * within);
  const se = Math.sqrt(within + Math.max(between, isConcordance ? ofNoise : 0));
  return se < LEAST_SE ? 0 : se;
}

/** The interval is symmetric in the logit of a concordance, or in the log of the share unexplained, and so stays in range. */
export function performance(repeats: Statistic[], sampling: Sampling): Performance {
  const { isConcordance } = sampling;
  const moments = overRepeats(repeats, sampling);
  const { estimate } = moments;
  const se = standardError(moments, [moments], sampling);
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
  const moments = overRepeats(repeats, sampling);
  const { estimate } = moments;
  const models = [first, second].map((model) => overRepeats(model, sampling));
  const se = standardError(moments, models, sampling);
  const half = critical95(sampling.df) * se;
  const p = se > 0 ? tTails(estimate / se, sampling.df) : null;
  return { estimate, se, lower: estimate - half, upper: estimate + half, p };
}
