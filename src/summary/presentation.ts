// How a method's results are put in words and figures.
import type { Context } from '../drawing/context.js';
import type { Figure } from '../drawing/figure.js';
import type { Kit } from '../drawing/index.js';
import type { Clustering } from '../result/clustering.js';
import type { Naming } from '../result/naming.js';
import type { TextTable } from '../result/text-table.js';

/** Lines of a summary that belong together. */
export type Paragraph = string[];

/** A result's setting, as text. */
export type Setting = (name: string) => string;

export interface Words<Result> {
  /** Of the report. Default: "Cluster analysis". */
  title?: string;
  /** For the terminal: what became of the columns and their missing values. */
  input(result: Result): string[];
  /** For the terminal: what was found. */
  summary(result: Result): Paragraph[];
  /** For the report: what marks each cluster. */
  traits(result: Result, context: Context): string[];
  /** A name for each of the result's `sizes`. Default: "Cluster 0" and so on. */
  groupNames?(result: Result): string[];
  /** For the report: the method's tables. One without rows is left out. */
  tables(result: Result, naming: Naming): TextTable[];
  /** For the methods paragraph: a sentence on the data, and those on what was done with them, which cite from `report/references.ts`. */
  data(result: Result): string;
  procedure(result: Result, setting: Setting): string[];
}

export interface Presentation<Result extends Clustering = Clustering> {
  words: Words<Result>;
  /** The kit is handed in, so that only `lacuna/report` loads the code that draws. @internal */
  figures(result: Result, context: Context, kit: Kit): Figure[][];
}
