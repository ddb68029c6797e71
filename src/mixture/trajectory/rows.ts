// The visits of a response as rows of working values, and sums over them.
import { transformAll } from '../../data/transform.js';
import { log } from '../../runtime/elementary.js';
import { type Scope, type WasmArray, withScope } from '../../runtime/memory.js';
import { dot } from '../../statistics/symmetric.js';
import type { BlockInput, Workspace } from '../block.js';
import type { Trajectories } from '../dataset.js';
import { FREE, type Parameter, type Placed, inClass } from '../parameters.js';
import { basisSize, basisWriter } from './basis.js';
import {
  type GrowthMixture,
  type TrajectoryBlock,
  type Unit,
  classesFor,
  columnCount,
  effectPositions,
} from './model.js';

export type TrajectoryInput = BlockInput<TrajectoryBlock>;

/** The position of (j, l) in a symmetric matrix of m rows that is packed by upper rows. */
export function packedAt(j: number, l: number, m: number): number {
  return j > l ? packedAt(l, j, m) : j * m - (j * (j + 1)) / 2 + l;
}

type VisitRows = Omit<Trajectories, 'starts'>;

/** Gives what writes each visit's basis, covariates and response in working units, for up to `most` visits at a time. */
export function rowWriter(scope: Scope, { mixture, spec }: TrajectoryInput, visits: VisitRows, most: number) {
  const { time, basis, covariates } = mixture;
  const m = columnCount(mixture);
  const writeBasis = basisWriter(scope, basis, time.center, time.scale);
  const stage = scope.floats(most);
  return (from: number, to: number, out: number): void => {
    const writeColumn = (values: Float64Array, { center, scale }: Unit, column: number) => {
      stage.view.set(values);
      scope.kernels.workingColumn(stage.pointer, to - from, center, scale, out + 8 * column, m);
    };
    stage.view.set(visits.times.subarray(from, to));
    writeBasis(stage.pointer, to - from, out, m);
    covariates.forEach((term, j) => {
      const column = basisSize(basis) + j;
      writeColumn(visits.covariates[j].subarray(from, to), term, column);
      // The working time is the second function of every basis that has a slope.
      if (term.onSlope) scope.kernels.multiplyColumn(out + 8 * column, out + 8, to - from, m);
    });
    const responses = transformAll(spec.response.transform ?? undefined, visits.values.subarray(from, to));
    writeColumn(responses, spec.response, m - 1);
  };
}

export function loadRows(scope: Scope, input: TrajectoryInput, visits: VisitRows): WasmArray {
  const { length } = visits.times;
  const rows = scope.floats(length * columnCount(input.mixture));
  withScope((inner) => rowWriter(inner, input, visits, length)(0, length, rows.pointer));
  return rows;
}

/** The weighted sum of a function of the responses. */
export function sumOverVisits(
  { indicators, weights }: TrajectoryInput,
  term: (value: number) => number,
): number {
  const [{ starts, values }] = indicators;
  let sum = 0;
  for (let subject = 0; subject < weights.length; subject++)
    for (let visit = starts[subject]; visit < starts[subject + 1]; visit++)
      sum += weights[subject] * term(values[visit]);
  return sum;
}

/** Adds up a row of `sums`, which has a value per component, by the copies of a parameter; each class's times `factor`. */
export function sumByCopy(
  { components, width }: Pick<Workspace, 'components' | 'width'>,
  { copies }: Placed,
  sums: Float64Array,
  row: number,
  factor: (c: number) => number = () => 1,
): Float64Array {
  const totals = new Float64Array(copies);
  components.forEach(({ c }, column) => (totals[c % copies] += sums[row * width + column] * factor(c)));
  return totals;
}

// In working units. Sums of products cannot show a variance below this.
const LEAST_VARIANCE = 1e-10;
/** Where a dispersion starts: as a log variance, about a third of the working variance of 1. */
export const FIRST_DISPERSION = -1.2;

export function logVarianceParameter(mixture: GrowthMixture): Parameter {
  return { classes: classesFor(mixture, 'residual'), constraint: FREE, collapsesAt: log(LEAST_VARIANCE) };
}

/** The M-step of the log variances, from the expected sums of squares and visits of each copy. */
export function setLogVariances(
  { at }: Placed,
  squares: Float64Array,
  visits: Float64Array,
  next: Float64Array,
): void {
  squares.forEach((sum, copy) => {
    if (visits[copy] > 0) next[at[copy]] = log(Math.max(LEAST_VARIANCE, sum / visits[copy] || 0));
  });
}

/**
 * The responses drawn anew. `drawerFor` is given a subject's class and coefficients, to which it may add random effects,
 * and gives what draws their response from a visit's linear predictor.
 */
export function redrawVisits(
  input: TrajectoryInput,
  values: Float64Array,
  classes: number[],
  drawerFor: (c: number, coefficients: Float64Array) => (eta: number) => number,
): Trajectories {
  const { curve } = input.parameters;
  const [visits] = input.indicators;
  const m = columnCount(input.mixture);
  const rows = withScope((scope) => loadRows(scope, input, visits).read());
  const effects = curve.at.map((_, c) => effectPositions(input.parameters, c).map((at) => values[at]));
  const drawn = new Float64Array(visits.values.length);
  classes.forEach((c, subject) => {
    const coefficients = Float64Array.of(...inClass(curve, values, c), ...effects[c]);
    const draw = drawerFor(c, coefficients);
    for (let visit = visits.starts[subject]; visit < visits.starts[subject + 1]; visit++)
      drawn[visit] = draw(dot(coefficients, rows.subarray(visit * m)));
  });
  return { ...visits, values: drawn };
}
