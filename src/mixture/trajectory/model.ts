// What a growth mixture is, apart from the values of its parameters, and where those stand in a list.
import { sumOf } from '../../data/sum.js';
import type { Transform } from '../../data/transform.js';
import { exp } from '../../runtime/elementary.js';
import type { Collapsible } from '../estimator.js';
import { type TimeBasis, basisSize } from './basis.js';

export const FAMILIES = ['normal', 'censored-normal', 'binary', 'poisson', 'zero-inflated-poisson'] as const;
export type Family = (typeof FAMILIES)[number];

/** In order of the number of random effects. */
export const RANDOM_EFFECTS = ['none', 'intercept', 'slope'] as const;
export type RandomEffects = (typeof RANDOM_EFFECTS)[number];

export const CLASS_VARIANCES = ['none', 'residual', 'effects', 'both'] as const;

/** The working value is (value − center) / scale. */
export interface Unit {
  center: number;
  scale: number;
}

export interface Response extends Unit {
  family: Family;
  /** Comes before the unit. */
  transform: Transform | null;
  /** Of a censored normal response: values at these limits may lie beyond them. */
  floor: number | null;
  ceiling: number | null;
}

/**
 * A direction in which a class's subjects are spread, as steps with fixed shares. Such a model is never reported: it
 * is the rival that a further class must beat.
 */
export interface Axis {
  steps: readonly number[];
  shares: readonly number[];
}

export interface Design {
  k: number;
  time: Unit;
  shape: TimeBasis;
  responses: Response[];
  covariates: Unit[];
  /** Of the normal responses. */
  random: RandomEffects;
  classVariances: (typeof CLASS_VARIANCES)[number];
  /** Of the t distribution of a subject's normal responses; null for the normal distribution. */
  degrees: number | null;
  axes?: Axis[];
}

/** Every value is free of bounds. */
export interface State extends Collapsible {
  values: Float64Array;
}

/** Where a response's values begin. */
export interface Places {
  /** `size` coefficients for each class, then for each axis; then one for each covariate. */
  curves: number;
  covariates: number;
  /** ln σ², or the log odds of an extra zero: none, one, or one per class. */
  extras: number;
  extraCount: number;
  /** L₀₀, L₁₀ and L₁₁, where LLᵀ is the covariance of the random effects: not at all, once, or per class. */
  effects: number;
  effectCount: number;
  end: number;
}

/** The values begin with the logs of the classes' shares, to within a constant. */
export function layoutOf({ k, shape, responses, covariates, random, classVariances, axes = [] }: Design) {
  const size = basisSize(shape);
  const perClass = (kind: string) => (classVariances === kind || classVariances === 'both' ? k : 1);
  let end = k;
  const places = responses.map(({ family }): Places => {
    const extraCount = { binary: 0, poisson: 0, 'zero-inflated-poisson': k }[family as string];
    const own = {
      curves: end,
      covariates: (end += (k + axes.length) * size),
      extras: (end += covariates.length),
      extraCount: extraCount ?? perClass('residual'),
      effectCount: family === 'normal' && random !== 'none' ? perClass('effects') : 0,
    };
    return { ...own, effects: (end += own.extraCount), end: (end += 3 * own.effectCount) };
  });
  return { size, places, length: end };
}

/** The positions of the values that are estimated. */
export function freePositions(design: Design): number[] {
  const { places, length } = layoutOf(design);
  const isFixed = (at: number) =>
    design.random === 'intercept' &&
    places.some(({ effects, end }) => at >= effects && at < end && (at - effects) % 3 > 0);
  return Array.from({ length }, (_, at) => at).filter((at) => at > 0 && !isFixed(at));
}

/** A class at one step of each axis. */
export interface Component {
  c: number;
  steps: number[];
  /** Within its class. */
  share: number;
}

export function componentsOf({ k, axes = [] }: Design): Component[] {
  return axes.reduce<Component[]>(
    (all, axis) =>
      all.flatMap(({ c, steps, share }) =>
        axis.steps.map((step, at) => ({ c, steps: [...steps, step], share: share * axis.shares[at] })),
      ),
    Array.from({ length: k }, (_, c) => ({ c, steps: [], share: 1 })),
  );
}

export function sharesOf({ k }: Design, values: Float64Array): number[] {
  const top = Math.max(...values.subarray(0, k));
  const odds = Array.from(values.subarray(0, k), (value) => exp(value - top));
  return odds.map((each) => each / sumOf(odds));
}

/** The same values under another design, whose class c is the first one's `sources[c]`. New axes are zero. */
export function carriedOver(values: Float64Array, from: Design, to: Design, sources: number[]): Float64Array {
  const [old, { size, places, length }] = [layoutOf(from), layoutOf(to)];
  const result = new Float64Array(length);
  const copy = (source: number, target: number, count: number) =>
    result.set(values.subarray(source, source + count), target);
  const kept = Math.min(from.axes?.length ?? 0, to.axes?.length ?? 0);
  places.forEach((own, r) => {
    const theirs = old.places[r];
    sources.forEach((source, c) => {
      copy(source, c, 1);
      copy(theirs.curves + source * size, own.curves + c * size, size);
      if (c < own.extraCount) copy(theirs.extras + (source % theirs.extraCount), own.extras + c, 1);
      if (c < own.effectCount)
        copy(theirs.effects + 3 * (source % theirs.effectCount), own.effects + 3 * c, 3);
    });
    copy(theirs.curves + from.k * size, own.curves + to.k * size, kept * size);
    copy(theirs.covariates, own.covariates, to.covariates.length);
  });
  return result;
}
