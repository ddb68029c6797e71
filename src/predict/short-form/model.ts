// A short form as it is saved: its variables, and a scoring equation for each set of them that may be at hand.
import type { Value } from '../../data/table.js';
import type { Transform } from '../../data/transform.js';
import type { Preparation } from '../../prepare/preparation.js';

interface Named {
  name: string;
  /** What the data's file calls it in full. */
  label?: string;
}

export interface CategoryField extends Named {
  levels: Value[];
  /** Whether they are points of a numeric scale, so that the nearest can stand for a new one. */
  ordered: boolean;
}

export interface NumberField extends Named {
  levels: null;
  /** The range of the data. A value beyond it is taken as its end. */
  min: number;
  max: number;
  transform: Transform | null;
}

export type Field = CategoryField | NumberField;

/**
 * With t a number on the scale of its transform, a `linear` term is t and a `square` is (t − `at`)². An `indicator` is 1
 * where a number is `at`, or a category has the level at that position, and else 0.
 */
export interface Term {
  /** A position among the variables. */
  variable: number;
  kind: 'linear' | 'square' | 'indicator';
  at: number;
}

/** A class's score is its intercept plus the sum of coefficient × term, and its probability is e^score over the sum of all such. */
export interface Equation {
  /** The positions of the variables that it needs, ascending. */
  variables: number[];
  /** One for each of the model's `classes`. */
  intercepts: number[];
  /** A row for each of the `classes`, with a value for each term of those variables. */
  coefficients: number[][];
}

export interface ShortFormModel {
  format: 2;
  method: 'shortForm';
  /** Absent if the fit used no remedy on these variables. */
  preparation?: Preparation;
  variables: string[];
  fields: Field[];
  /** Per class of the full model, its share of the subjects. */
  shares: number[];
  /** The classes whose share is above 0. The others have no equation, and a probability of 0. */
  classes: number[];
  terms: Term[];
  /** The first needs all the variables. The others serve subjects who lack some. */
  equations: Equation[];
}

/** A set of variables is held in the bits of a number. */
export const MOST_VARIABLES = 15;
