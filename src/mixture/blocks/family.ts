// What a kind of column gives the model. Each works on its own stretch of the parameters, in which a value for each
// class stands side by side.
import type { Scope } from '../../runtime/memory.js';
import type { Random } from '../../runtime/random.js';
import type { Item } from '../../cluster/latent-classes/design.js';

/** A way in which the parameters can move: some positions, and by how much each does. */
export interface Direction {
  at: number[];
  by: ArrayLike<number>;
}

export interface Shape {
  item: Item;
  k: number;
  /** Whether each class has its own variance. */
  varying: boolean;
}

export interface Observed {
  values: Float64Array;
  sides: Float64Array | undefined;
  weights: Float64Array;
  /** The weight of the prior in each class, in subjects; 0 for none. */
  prior: number;
  /** Of a row of `logs` and `counts`: k, made even. */
  width: number;
}

/** A family on the data of one column. Its cells are the distinct things that a subject can show. */
export interface Term {
  cells: number;
  /** Per row, its cell; −1 for none. */
  codes: Int32Array;
  /** Makes all classes alike. */
  blank(parameters: Float64Array): void;
  /** Writes each cell's log density in each class. Returns the log of the prior, or NaN for impossible parameters. */
  load(parameters: Float64Array, logs: Float64Array): number;
  /** `counts` has each cell's expected subjects in each class. */
  maximize(parameters: Float64Array, counts: Float64Array, next: Float64Array): void;
  /** Of the log-likelihood and the prior, by Fisher's identity. */
  gradient(parameters: Float64Array, counts: Float64Array, out: Float64Array): void;
  /** For values that are too many to be cells: adds their log densities to the subjects' table, and reads it after. */
  addDensities?(table: number): void;
  collect?(table: number): void;
}

export interface Family {
  size(shape: Shape): number;
  freeParameters(shape: Shape): number;
  /** Where its parameters that must stay above 0 begin. */
  firstPositive(shape: Shape): number;
  /** Less any that lies on a bound. */
  directions(shape: Shape, parameters: Float64Array): Direction[];
  draw(shape: Shape, parameters: Float64Array, cluster: number, random: Random): number;
  bind(shape: Shape, column: Observed, scope: Scope): Term;
}

/** Nearer to 0 or 1 than this, a probability is taken to lie on its bound. */
export const ON_BOUND = 1e-5;

export const eachClass = (k: number): number[] => Array.from({ length: k }, (_, c) => c);

/** The moves of probabilities that sum to 1, at these positions: each against the largest. */
export function simplexDirections(parameters: Float64Array, positions: number[]): Direction[] {
  const largest = positions.reduce((best, at) => (parameters[at] > parameters[best] ? at : best));
  return positions
    .filter((at) => at !== largest && parameters[at] > ON_BOUND)
    .map((at) => ({ at: [at, largest], by: [parameters[at], -parameters[at]] }));
}
