// What a result says of the comparison between groups.
import type { Value } from '../../../data/table.js';
import type { ParameterName } from '../quantities.js';
import type { Test } from './design-effects.js';

export interface InvarianceModel {
  /** Equal classes with equal shares; equal classes with each group's own shares; or each group's own classes. */
  model: 'equal' | 'shares' | 'free';
  parameterCount: number;
  /** On the data's own scale. This and the criteria, in which higher is better, are null if it could not be fitted. */
  logLikelihood: number | null;
  bic: number | null;
  aic: number | null;
}

export interface InvarianceGroup {
  group: Value;
  subjects: number;
  /** Of the equal classes. */
  shares: number[] | null;
  /** Of its own classes, which are matched to the result's, in the order of the result's `parameters`. */
  parameters: (ParameterName & { estimates: number[] })[] | null;
}

export interface InvarianceItem {
  column: string;
  /** Its `pValue` is corrected for the number of columns, by Holm. Null if it could not be tested. */
  test: Test | null;
  /** Only where the classes as a whole differ. */
  differs: boolean;
}

export interface Invariance {
  column: string;
  groups: InvarianceGroup[];
  /** The subjects without a group, who are in none of the three models. */
  missing: number;
  models: InvarianceModel[];
  /** Of `shares` against `equal`, and of `free` against `shares`. Null where there is nothing to test, or no way to. */
  tests: { shares: Test | null; classes: Test | null };
  items: InvarianceItem[];
  verdict: 'same' | 'shares-differ' | 'classes-differ' | 'untested';
  /** The verdict in a sentence. */
  conclusion: string;
}
