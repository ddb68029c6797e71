// What a method gives the registry. docs/adding-a-method.md goes through it.
import type { Table } from '../../data/table.js';
import type { Data } from '../../data/to-table.js';
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { Kit } from '../../drawing/index.js';
import type { Censoring } from '../../prepare/preparation.js';
import type { Clustering } from '../../result/clustering.js';
import type { Declarations } from '../../runtime/options.js';
import type { Assigned, PredictOptions } from '../saved-model/new-rows.js';
import type { CheckFields } from '../saved-model/shapes.js';

/** Lines of a summary that belong together. */
export type Paragraph = string[];

/** A result's setting, as text. */
export type Setting = (name: string) => string;

export interface TextTable {
  title: string;
  note?: string;
  head: string[];
  rows: string[][];
}

export interface Words<Result> {
  /** The source, which `procedure` cites as [1]. */
  citation: string;
  /** For the terminal: what became of the columns and their gaps. */
  input(result: Result): string[];
  /** For the terminal: what was found. */
  summary(result: Result): Paragraph[];
  /** For the report: what marks each cluster. */
  traits(result: Result, context: Context): string[];
  /** A name for each of the result's `sizes`. Default: "Cluster 0" and so on. */
  groupNames?(result: Result): string[];
  /** For the report: tables of its own. One without rows is left out. */
  tables?(result: Result): TextTable[];
  /** For the methods paragraph: a sentence on the data, and those on what was done with them. */
  data(result: Result): string;
  procedure(result: Result, setting: Setting): string[];
}

export interface Method<Result extends Clustering = Clustering> {
  /** Of its function, and in its results and models. */
  name: Result['method'];
  command: string;
  /** One line, for the help and the page. */
  purpose: string;
  /** The data that it is meant for: a row of numbers per subject; the same with categories, or with piles of zeros; or a row per visit. */
  suits: 'table' | 'mixed' | 'zeros' | 'visits';
  /** What becomes of a cell such as <0.1. */
  censoring: Censoring;
  options: Declarations;
  fit(data: Data, options?: object): Promise<Result>;
  /** Checks every field of a model that was read from JSON. */
  checkModel(model: Result['model'], check: CheckFields): void;
  assign(model: Result['model'], table: Table, options: PredictOptions): Assigned;
  words: Words<Result>;
  /** The kit is handed in, so that only `lacuna/report` loads the code that draws. @internal */
  figures(result: Result, context: Context, kit: Kit): Figure[][];
}
