import { type Matrix, type Scaling, countDistinctRows, toMatrix } from '../data/matrix.js';
import { filled, summarize } from '../data/variable.js';
import type { Study } from './study.js';

/**
 * A study's completed data sets as matrices, built on demand since all at once could be large. One scaling serves
 * all of them, so that their centers can be averaged.
 */
export class Completed {
  readonly count: number;
  readonly rows: number;
  readonly columns: number;
  readonly scaling: Scaling;
  private latest: { index: number; matrix: Matrix } | undefined;

  constructor(
    private readonly study: Pick<Study, 'variables' | 'fills'>,
    standardize: boolean,
  ) {
    const { variables, fills } = study;
    this.count = fills.length;
    this.rows = variables[0].values.length;
    this.columns = variables.length;
    const pooled = variables.map((variable, j) => {
      const summaries = fills.map((each) => summarize(filled(variable, each[j])));
      const variance = summaries.reduce((sum, { sd }) => sum + sd * sd, 0) / this.count;
      return {
        center: summaries.reduce((sum, { mean }) => sum + mean, 0) / this.count,
        sd: Math.sqrt(variance),
      };
    });
    this.scaling = {
      center: pooled.map(({ center }) => center),
      scale: pooled.map(({ sd }) => (standardize && sd > 0 ? sd : 1)),
    };
  }

  matrix(index: number): Matrix {
    if (this.latest?.index !== index) {
      const columns = this.study.variables.map((variable, j) => filled(variable, this.study.fills[index][j]));
      this.latest = { index, matrix: toMatrix(columns, this.scaling) };
    }
    return this.latest.matrix;
  }

  /** The numbers 0 to `count` − 1. */
  indices(): number[] {
    return Array.from({ length: this.count }, (_, index) => index);
  }

  /** The fewest distinct rows in any data set, counting no further than `enough`. */
  distinctRows(enough: number): number {
    return this.indices().reduce((least, index) => countDistinctRows(this.matrix(index), least), enough);
  }
}
