// A growth mixture: a block for each response, all with the same functions of time and the same covariates.
import { type Transform, forward } from '../../data/transform.js';
import type { BlockSpec, Mixture } from '../block.js';
import type { Trajectories } from '../dataset.js';
import { FIXED, FREE, type Parameter, type Placed, range } from '../parameters.js';
import { type TimeBasis, basisSize } from './basis.js';

export const FAMILIES = [
  'normal',
  'censored-normal',
  'binary',
  'poisson',
  'zero-inflated-poisson',
  'ordinal',
  'bounded',
] as const;
export type Family = (typeof FAMILIES)[number];

/** In order of the number of random effects. */
export const RANDOM_EFFECTS = ['none', 'intercept', 'slope', 'quadratic'] as const;
export type RandomEffects = (typeof RANDOM_EFFECTS)[number];

export const CLASS_VARIANCES = ['none', 'residual', 'effects', 'both'] as const;

/** The working value is (value − center) / scale. */
export interface Unit {
  center: number;
  scale: number;
}

export interface TermKind {
  /** It enters times the working time. */
  onSlope?: true;
  /** Each class has its own effect of it. Such terms come last. */
  byClass?: true;
}

export type CovariateTerm = Unit & TermKind;

export interface Response extends Unit {
  family: Family;
  /** Comes before the unit. */
  transform: Transform | null;
  /** Of a bounded response, its scale. Of a censored normal one, limits at which a value may lie beyond. */
  floor: number | null;
  ceiling: number | null;
  /** Of a bounded response: what counts as one point, if not 1. */
  point?: number;
  /** Of an ordinal response, whose values are their positions from 0. */
  grades?: number;
}

export interface ResponseSpec extends BlockSpec {
  response: Response;
}

export interface GrowthMixture extends Mixture {
  blocks: ResponseSpec[];
  time: Unit;
  basis: TimeBasis;
  covariates: CovariateTerm[];
  /** Of each response that is not censored. */
  random: RandomEffects;
  classVariances: (typeof CLASS_VARIANCES)[number];
}

/** The block of the r-th response. */
export function responseBlock(response: Response, r: number): ResponseSpec {
  return { kind: `${response.family}-trajectory`, indicators: [r], response };
}

/** Every family has these parameters, though some may have no values. */
export interface TrajectoryBlock {
  spec: ResponseSpec;
  mixture: GrowthMixture;
  indicator: Trajectories;
  parameter:
    /** The coefficients of the functions of time: of a class, and of each factor in turn. */
    | 'curve'
    | 'loadings'
    /** The effects of the terms that are common to the classes, and of the others. */
    | 'covariates'
    | 'classCovariates'
    /** The two shapes of a bounded response's link, or an ordinal one's thresholds after the first, which is 0. */
    | 'link'
    /** ln σ², or the log odds of an extra zero. */
    | 'dispersion'
    /** L₀₀, L₁₀ and L₁₁, and for three effects L₂₀, L₂₁ and L₂₂, where LLᵀ is the covariance of the random effects. */
    | 'effects';
}

const ABSENT: Parameter = { classes: 'common', size: 0, constraint: FIXED };

export function trajectoryParameters(
  { basis, covariates, factors = [] }: GrowthMixture,
  dispersion = ABSENT,
  effects = ABSENT,
  link = ABSENT,
): Record<TrajectoryBlock['parameter'], Parameter> {
  const byClass = covariates.filter((term) => term.byClass).length;
  return {
    curve: { classes: 'varying', size: basisSize(basis), constraint: FREE },
    loadings: { classes: 'common', size: factors.length * basisSize(basis), constraint: FREE },
    covariates: { classes: 'common', size: covariates.length - byClass, constraint: FREE },
    classCovariates: { classes: 'varying', size: byClass, constraint: FREE },
    link,
    dispersion,
    effects,
  };
}

/** The blocks of items have no effects by class. */
export type EffectParameters = Partial<Record<'covariates' | 'classCovariates', Placed>>;

/** By covariate term, where its effect in class c stands among the values. */
export function effectPositions({ covariates, classCovariates }: EffectParameters, c: number): number[] {
  return [covariates, classCovariates].flatMap((each) =>
    each ? range(each.size).map((j) => each.at[c] + j) : [],
  );
}

export function classesFor({ classVariances }: GrowthMixture, variance: 'residual' | 'effects') {
  return classVariances === variance || classVariances === 'both' ? 'varying' : 'common';
}

/** The number of columns of a visit's row: the functions of time, the covariates and the response. */
export function columnCount({ basis, covariates }: GrowthMixture): number {
  return basisSize(basis) + covariates.length + 1;
}

const DISCRETE: Family[] = ['binary', 'ordinal', 'poisson', 'zero-inflated-poisson'];

/** Whether its random effects are integrated by quadrature. */
export const isDiscrete = ({ family }: Pick<Response, 'family'>): boolean => DISCRETE.includes(family);

export function toWorking({ transform, center, scale }: Response, value: number): number {
  return ((transform ? forward(transform, value) : value) - center) / scale;
}
