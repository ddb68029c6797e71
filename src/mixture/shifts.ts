// Covariates and a factor shift an item's mean, or for a count its log, by Σ effect·x + loading·z, alike in all classes.
import { dot, inverted, withRidge } from '../statistics/symmetric.js';
import type { BlockInput, Mixture } from './block.js';
import { type Dataset, weightedMoments } from './dataset.js';
import { type Constraint, type Parameter, type Placed, range } from './parameters.js';

export const hasShifts = ({ covariateCount = 0, factors = [] }: Mixture): boolean =>
  covariateCount + factors.length > 0;

/**
 * The `effect` and the `loading` of a block of p items, each only if the mixture has it. The effects of one item stand
 * together. `constraintFor` is told how many values each item has.
 */
export function shiftParameters(
  { covariateCount = 0, factors = [] }: Mixture,
  constraintFor: (perItem: number) => Constraint,
  p = 1,
): Shifts<Parameter> {
  const declare = (perItem: number): Parameter => ({
    classes: 'common',
    size: p * perItem,
    constraint: constraintFor(perItem),
  });
  return {
    ...(covariateCount > 0 && { effect: declare(covariateCount) }),
    ...(factors.length > 0 && { loading: declare(1) }),
  };
}

interface Shifts<Each> {
  effect?: Each;
  loading?: Each;
}

type ShiftInput = Pick<BlockInput, 'mixture' | 'covariates'> & { parameters: object };

/** The covariates that act in this mixture. The data may hold some that it leaves out. */
export const activeCovariates = ({ mixture, covariates = [] }: ShiftInput): Float64Array[] =>
  covariates.slice(0, mixture.covariateCount ?? 0);

/** The positions of the j-th item's effects, and of its loading if it has one. */
export function shiftPositions({ mixture, parameters }: ShiftInput, j = 0) {
  const { effect, loading } = parameters as Shifts<Placed>;
  const q = mixture.covariateCount ?? 0;
  return {
    effects: effect ? range(q).map((t) => effect.at[0] + j * q + t) : [],
    loadings: loading ? [loading.at[0] + j] : [],
  };
}

/** The shift of the j-th item in each row, for draws. */
export function rowShifts(input: ShiftInput, values: Float64Array, scores: number[] = [], j = 0) {
  const { effects, loadings } = shiftPositions(input, j);
  const terms = [...activeCovariates(input), scores];
  const positions = [...effects, ...loadings];
  return (row: number): number => positions.reduce((sum, at, t) => sum + values[at] * terms[t][row], 0);
}

/** The residuals of a linear regression on the covariates, so that k-means does not start the classes from those. */
export function lessCovariates(values: Float64Array, input: ShiftInput & Pick<Dataset, 'weights'>) {
  const covariates = activeCovariates(input);
  const q = covariates.length;
  if (q === 0) return values;
  const weights = input.weights.map((weight, row) => (Number.isNaN(values[row]) ? 0 : weight));
  const centered = (column: Float64Array) => {
    const { mean } = weightedMoments(column, weights);
    return column.map((value) => value - mean || 0);
  };
  const terms = covariates.map(centered);
  const weighted = terms.map((term) => term.map((value, row) => value * weights[row]));
  const products = Float64Array.from(weighted.flatMap((a) => terms.map((b) => dot(a, b))));
  // A term may be constant among the rows that have this item.
  for (let at = 0; at < q * q; at += q + 1) products[at] += 1e-9;
  const inverse = inverted(withRidge(products, q, 1e-9), q)?.inverse;
  if (!inverse) return values;
  const response = centered(values);
  const right = Float64Array.from(weighted, (term) => dot(term, response));
  const slopes = range(q).map((t) => dot(right, inverse.subarray(t * q)));
  return values.map((value, row) => slopes.reduce((left, slope, t) => left - slope * terms[t][row], value));
}
