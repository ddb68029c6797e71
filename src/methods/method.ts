// What a method gives the registry. docs/adding-a-method.md goes through it.
import type { Table } from '../data/table.js';
import type { Data } from '../data/to-table.js';
import type { Censoring } from '../prepare/sentences.js';
import type { Clustering } from '../result/clustering.js';
import type { Declarations } from '../runtime/options.js';
import type { Assigned, PredictOptions } from '../saved-model/new-rows.js';
import type { CheckFields } from '../saved-model/shapes.js';

export interface Method<Result extends Clustering = Clustering> {
  /** Of its function, and in its results and models. */
  name: Result['method'];
  command: string;
  /** Its name on the page. */
  title: string;
  /** One line, for the help and the page. */
  purpose: string;
  /** The data that it is meant for: a row of numbers per subject; the same with categories, or with piles of zeros; or a row per visit. */
  suits: 'table' | 'mixed' | 'zeros' | 'visits';
  /** Whether its groups are called classes. */
  hasClasses?: true;
  /** What becomes of a cell such as <0.1. */
  censoring: Censoring;
  options: Declarations;
  fit(data: Data, options?: object): Promise<Result>;
  /** Checks every field of a model that was read from JSON. */
  checkModel(model: Result['model'], check: CheckFields): void;
  assign(model: Result['model'], table: Table, options: PredictOptions): Assigned;
}
