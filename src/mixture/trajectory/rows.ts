// What a kind of response gives the estimator, and the rows that both kinds read.
import { forward, logSlope, transformAll } from '../../data/transform.js';
import { log } from '../../runtime/elementary.js';
import { type WasmArray, type Scope, withScope } from '../../runtime/memory.js';
import type { Trajectories } from './cohort.js';
import type { Component, Design, Places, Response, Unit } from './model.js';
import { basisWriter, basisSize } from './basis.js';

export interface Binding {
  scope: Scope;
  design: Design;
  course: Trajectories;
  response: Response;
  places: Places;
  components: Component[];
  weights: Float64Array;
  /** Pointers to the weights, and to the table with a row per subject and an even `width` of components. */
  pointers: { weights: number; table: number };
  width: number;
}

/** Of the coefficients of one component, in the latest E-step. */
export interface NormalEquations {
  information(component: number, j: number, l: number): number;
  gradient(component: number, j: number): number;
}

export interface Coefficients {
  /** A row per component. */
  expand(values: Float64Array): Float64Array;
  gradient(equations: NormalEquations): Float64Array;
  /** One scoring step, in place. */
  advance(values: Float64Array, equations: NormalEquations, reach: number): void;
}

export interface Part {
  /** What its log densities leave out, over all subjects: with it the likelihood is on the data's own scale. */
  constant: number;
  /** The longest step that a component's linear predictor may take, as a root mean square. */
  reach: number;
  coefficients: Coefficients;
  addDensities(values: Float64Array): void;
  normalEquations(): NormalEquations;
  /** Sets the values other than the coefficients, given the new ones of those. Returns whether a variance collapsed. */
  maximizeRest(values: Float64Array): boolean;
  /** Adds the gradient in the same values. */
  addGradient(values: Float64Array, out: Float64Array): void;
}

// In working units. Sums of products cannot show a variance below this.
const LEAST_VARIANCE = 1e-10;

/** Writes the logs of the variances from `from` on, and returns whether one sits on its floor. */
export function setVariances(
  values: Float64Array,
  from: number,
  squares: Float64Array,
  visits: Float64Array,
): boolean {
  let collapsed = false;
  squares.forEach((sum, group) => {
    if (visits[group] === 0) return;
    collapsed ||= !(sum > LEAST_VARIANCE * visits[group]);
    values[from + group] = log(Math.max(LEAST_VARIANCE, sum / visits[group] || 0));
  });
  return collapsed;
}

export function columnCount({ shape, covariates }: Design): number {
  return basisSize(shape) + covariates.length + 1;
}

/** The position of (j, l) in a symmetric matrix of m rows that is packed by upper rows. */
export function packedAt(j: number, l: number, m: number): number {
  return j > l ? packedAt(l, j, m) : j * m - (j * (j + 1)) / 2 + l;
}

export function toWorking({ transform, center, scale }: Response, value: number): number {
  return ((transform ? forward(transform, value) : value) - center) / scale;
}

type Visited = Pick<Binding, 'design' | 'response'> & { course: Omit<Trajectories, 'starts'> };

/** Gives what writes each visit's basis, covariates and response in working units, for up to `most` visits at a time. */
export function rowWriter(scope: Scope, { design, course, response }: Visited, most: number) {
  const { time, shape, covariates } = design;
  const [size, m] = [basisSize(shape), columnCount(design)];
  const writeBasis = basisWriter(scope, shape, time.center, time.scale);
  const stage = scope.floats(most);
  return (from: number, to: number, out: number): void => {
    const writeColumn = (values: Float64Array, { center, scale }: Unit, column: number) => {
      stage.view.set(values);
      scope.kernels.workingColumn(stage.pointer, to - from, center, scale, out + 8 * column, m);
    };
    stage.view.set(course.times.subarray(from, to));
    writeBasis(stage.pointer, to - from, out, m);
    covariates.forEach((unit, j) => writeColumn(course.covariates[j].subarray(from, to), unit, size + j));
    writeColumn(
      transformAll(response.transform ?? undefined, course.values.subarray(from, to)),
      response,
      m - 1,
    );
  };
}

export function loadRows(scope: Scope, visited: Visited): WasmArray {
  const { length } = visited.course.times;
  const rows = scope.floats(length * columnCount(visited.design));
  withScope((inner) => rowWriter(inner, visited, length)(0, length, rows.pointer));
  return rows;
}

/** The weighted sum of a function of the responses. */
export function sumOverVisits({ course, weights }: Binding, term: (value: number) => number): number {
  const { starts, values } = course;
  let sum = 0;
  for (let subject = 0; subject < weights.length; subject++)
    for (let visit = starts[subject]; visit < starts[subject + 1]; visit++)
      sum += weights[subject] * term(values[visit]);
  return sum;
}

/** The weighted sum over the visits of the log of the slope of `toWorking`. `visits` is their weighted number. */
export function logSlopes(binding: Binding, visits: number): number {
  const { transform, scale } = binding.response;
  const bend = transform
    ? sumOverVisits(binding, (value) => logSlope(transform, forward(transform, value)))
    : 0;
  return bend - visits * log(scale);
}

/** Adds up a row of `sums` by the groups of classes that share a value, each component times `factor`. */
export function byGroup(
  { components, width }: Binding,
  sums: Float64Array,
  row: number,
  groups: number,
  factor: (c: number) => number = () => 1,
): Float64Array {
  const totals = new Float64Array(groups);
  for (let at = 0; at < components.length; at++) {
    const { c } = components[at];
    totals[c % groups] += sums[row * width + at] * factor(c);
  }
  return totals;
}
