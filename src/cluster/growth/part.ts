// What a kind of response gives the estimator, and the rows that both kinds read.
import { forward, logSlope } from '../../data/transform.js';
import { log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import type { Course } from './courses.js';
import type { Component, Design, Places, Response } from './design.js';
import { basisWriter, shapeSize } from './shape.js';

export interface Binding {
  scope: Scope;
  design: Design;
  course: Course;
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
  return shapeSize(shape) + covariates.length + 1;
}

/** The position of (j, l) in a symmetric matrix of m rows that is packed by upper rows. */
export function packedAt(j: number, l: number, m: number): number {
  return j > l ? packedAt(l, j, m) : j * m - (j * (j + 1)) / 2 + l;
}

export function toWorking({ transform, center, scale }: Response, value: number): number {
  return ((transform ? forward(transform, value) : value) - center) / scale;
}

/** Gives what writes a visit's basis, covariates and response, in working units. */
export function rowWriter({
  design: { time, shape, covariates },
  course,
  response,
}: Pick<Binding, 'design' | 'course' | 'response'>) {
  const [writeBasis, size] = [basisWriter(shape), shapeSize(shape)];
  return (visit: number, out: Float64Array, from: number): void => {
    writeBasis((course.times[visit] - time.center) / time.scale, out, from);
    let at = from + size;
    for (let j = 0; j < covariates.length; j++)
      out[at++] = (course.covariates[j][visit] - covariates[j].center) / covariates[j].scale;
    out[at] = toWorking(response, course.values[visit]);
  };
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

/** The log of the slope of `toWorking`, as a function of the value. */
export function logSlopeOf({ transform, scale }: Response): (value: number) => number {
  const unit = -log(scale);
  return transform ? (value) => unit + logSlope(transform, forward(transform, value)) : () => unit;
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
