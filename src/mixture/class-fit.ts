// What the fits of latent classes and of growth mixtures have in common.
import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import { winners } from '../synthesize/vote.js';
import type { EmRun, EmLimits } from './em.js';
import { bicOf, entropyOf } from './criteria.js';
import type { Collapsible } from './estimator.js';
import type { Replication } from './starts.js';

export interface EmSettings {
  starts: number;
  maxIterations: number;
  /** Log-likelihood per subject. */
  tolerance: number;
  seed: number;
}

export interface Classified {
  /** Of the subjects' probabilities of the classes. */
  entropy: number;
  /** Per row, and the weight that each class wins. */
  labels: Int32Array;
  sizes: number[];
}

export interface ClassesFit<State extends Collapsible = Collapsible>
  extends EmRun<State>, Replication, Classified {
  k: number;
  parameterCount: number;
}

export function classify(posterior: Float64Array, weights: Float64Array, k: number): Classified {
  const labels = winners(posterior, k);
  const sizes = new Array<number>(k).fill(0);
  labels.forEach((label, row) => (sizes[label] += weights[row]));
  return { labels, sizes, entropy: entropyOf(posterior, weights) };
}

export const limitsFor = (
  weights: Float64Array,
  { maxIterations }: EmSettings,
  tolerance: number,
): EmLimits => ({
  maxIterations,
  gain: tolerance * sumOf(weights),
});

/** A tolerance per subject that lets a round of EM gain no more than `gain`, however many subjects there are. */
export const toleranceFor = (weights: Float64Array, tolerance: number, gain: number): number =>
  Math.min(tolerance, gain / sumOf(weights));

/** A bootstrap sample of the rows that a model was fitted to. */
export interface Resample {
  /** Per row, the subjects drawn and the sum of their weights. */
  counts: Float64Array;
  weights: Float64Array;
}

/** When a fit to a large resample has settled: labels do so long before the likelihood. */
export const RESAMPLE_LIMITS = { gain: 0.05, maxIterations: 200 };

export const isUsable = ({ estimates: mixture, sizes }: ClassesFit): boolean =>
  !mixture.collapsed && sizes.every((size) => size > 0);

/** The t distributions that are tried, from the longest tails. */
export const DEGREES = [5, 15, 100];
/** In log-likelihood: significant at 5%. Without such evidence the tails stay long. */
export const LEAST_TAIL_GAIN = 1.92;

/** With L the log-likelihood, m the parameters, n the subjects and E the entropy. Higher is better in all four. */
export function criteriaOf({ logLikelihood, parameterCount, entropy }: ClassesFit, subjects: number) {
  const bic = bicOf(logLikelihood, parameterCount, subjects);
  return {
    /** 2L − m·ln n */
    bic,
    /** 2L − m·ln((n + 2) / 24) */
    sabic: bicOf(logLikelihood, parameterCount, (subjects + 2) / 24),
    /** 2L − 2m */
    aic: 2 * (logLikelihood - parameterCount),
    /** BIC − 2E */
    icl: bic - 2 * entropy,
  };
}

export const SELECTS = ['groups', 'bic', 'sabic', 'aic', 'icl'] as const;
export type Select = (typeof SELECTS)[number];

/** `groups` counts as BIC. */
export function bestFit<Fit extends ClassesFit>(fits: readonly Fit[], select: Select, subjects: number): Fit {
  return maxBy(fits, (fit) => criteriaOf(fit, subjects)[select === 'groups' ? 'bic' : select]);
}

/** One likelihood ratio of k classes against one more. */
export interface RatioRequest<Design, Fit> {
  /** With the smaller k. */
  design: Design;
  /** The fit to draw from; without one, the ratio is that of the data themselves. */
  from?: { fit: Fit; replicate: number };
  settings: EmSettings;
}
