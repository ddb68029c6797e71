import type { SetAside } from '../data/roles.js';
import type { ShortFormModel } from '../predict/short-form/model.js';
import type { Sampled } from '../runtime/caps.js';
import type { Warning } from '../runtime/errors.js';
import type { Proportion } from './agreement.js';
import type { ShortFormOptions } from './options.js';

/** The form of one length. Its figures are cross-validated, with the variables chosen anew in each fold. */
export interface ShortFormStep {
  /** The number of variables. */
  length: number;
  /** The variable that this step adds, when all subjects choose. */
  added: string;
  /** The share of the folds that have that variable among as many. */
  foldShare: number;
  accuracy: number;
  lower: number;
  upper: number;
  /** Per class. Null for one without subjects. */
  sensitivities: (number | null)[];
}

export interface ShortFormClass {
  name: string;
  subjects: number;
  /** Under any weights. */
  share: number;
  /** Of those whom the full model puts in the class, the share whom the short form does too. Null without subjects. */
  sensitivity: Proportion | null;
  /** Of all others, the share whom the short form does not put in it. */
  specificity: Proportion | null;
}

/** Every accuracy is agreement with the full model's classes, and not with any truth. */
export interface ShortFormResult {
  format: 2;
  /** Of Lacuna. */
  version: string;
  method: 'shortForm';
  /** The method of the full model. */
  fullMethod: string;
  /** The chosen columns, in the order of their choice. */
  variables: string[];
  /** The share of held-out subjects who get the full model's class. One who has none of the variables gets no class. */
  accuracy: number;
  /** Its 95% interval. */
  lower: number;
  upper: number;
  /** The same among those who have all the variables. Null if that is everyone, or no one. */
  completeAccuracy: Proportion | null;
  /** Why this many variables, in words. */
  reason: string;
  /** By number of variables, from 1. */
  steps: ShortFormStep[];
  /** By the full model's label. */
  classes: ShortFormClass[];
  /**
   * For a subject who has all the variables, in the data's units. Per class, the score is its intercept plus the sum of
   * coefficient × term, and the probability is e^score over the sum of all such. Null for a class without subjects.
   */
  equation: { terms: string[]; intercepts: (number | null)[]; coefficients: (number[] | null)[] };
  /** Those who have a class and a weight. */
  subjects: number;
  folds: number;
  /** The columns that it chose from. */
  candidates: string[];
  setAside: SetAside[];
  sampled: Sampled[];
  warnings: Warning[];
  /** Every option as resolved. Passing it back repeats the run. */
  settings: ShortFormOptions;
  /** All that `predict` needs. It holds no subject's row or id. */
  model: ShortFormModel;
}
