import { encode, featureGroups, fixedUnits } from '../data/encoding.js';
import { type Matrix, type Scaling, countDistinctRows, scalingOf, toMatrix } from '../data/matrix.js';
import { filled, gapsOf, keepRows, pickValues, summarize } from '../data/variable.js';
import type { Study } from './study.js';

const MOST_KEPT_CELLS = 8e6;

/**
 * A study's completed data sets as matrices with a column per feature, built on demand, and kept unless all at once
 * would be large. One scaling serves all of them, so that their centers can be averaged.
 */
export class Completed {
  readonly count: number;
  readonly rows: number;
  readonly columns: number;
  /** Per variable, its columns. */
  readonly groups: number[][];
  readonly scaling: Scaling;
  private readonly fixed: (number | undefined)[];
  private readonly built = new Map<number, Matrix>();
  /** The latest result of `selfScaled`, which the searches at several k ask for in turn. */
  private lastSelfScaled: { index: number; matrix: Matrix } | undefined;

  constructor(
    private readonly study: Pick<Study, 'variables' | 'fills'>,
    private readonly standardize: boolean,
    scaling?: Scaling,
  ) {
    const { variables, fills } = study;
    this.count = fills.length;
    this.rows = variables[0].values.length;
    this.groups = featureGroups(variables);
    this.fixed = fixedUnits(variables);
    this.columns = this.fixed.length;
    this.scaling = scaling ?? this.pooledScaling();
  }

  /** Some of the rows, ascending, on the same scale. */
  sample(rows: Int32Array): Completed {
    const { variables, fills } = this.study;
    const isKept = new Uint8Array(this.rows);
    for (const row of rows) isKept[row] = 1;
    const kept = variables.map(gapsOf).map((gaps) => [...gaps.keys()].filter((gap) => isKept[gaps[gap]]));
    const part = {
      variables: variables.map((variable) => keepRows(variable, rows)),
      fills: fills.map((set) => kept.map((gaps, j) => pickValues(set[j], gaps))),
    };
    return new Completed(part, this.standardize, this.scaling);
  }

  private pooledScaling(): Scaling {
    const summaries = this.indices().map((index) => this.features(index).map(summarize));
    const pooled = (j: number, moment: (mean: number, sd: number) => number) =>
      summaries.reduce((sum, each) => sum + moment(each[j].mean, each[j].sd), 0) / this.count;
    return {
      center: this.fixed.map((_, j) => pooled(j, (mean) => mean)),
      scale: this.fixed.map(
        (unit, j) => (this.standardize && (unit ?? Math.sqrt(pooled(j, (_, sd) => sd * sd)))) || 1,
      ),
    };
  }

  matrix(index: number): Matrix {
    const { built } = this;
    let matrix = built.get(index);
    if (matrix) return matrix;
    matrix = toMatrix(this.features(index), this.scaling);
    if (this.count * matrix.values.length > MOST_KEPT_CELLS) built.clear();
    built.set(index, matrix);
    return matrix;
  }

  /** Scaled by its own means and standard deviations, as CritCF is defined. */
  selfScaled(index: number): Matrix {
    if (this.lastSelfScaled?.index !== index) {
      const features = this.features(index);
      this.lastSelfScaled = {
        index,
        matrix: toMatrix(features, scalingOf(features, this.standardize, this.fixed)),
      };
    }
    return this.lastSelfScaled.matrix;
  }

  /** The numbers 0 to `count` − 1. */
  indices(): number[] {
    return Array.from({ length: this.count }, (_, index) => index);
  }

  /** The fewest distinct rows in any data set, counting no further than `enough`. */
  distinctRows(enough: number): number {
    return this.indices().reduce((least, index) => countDistinctRows(this.matrix(index), least), enough);
  }

  private features(index: number): Float64Array[] {
    return this.study.variables.flatMap((variable, j) =>
      encode(variable, filled(variable, this.study.fills[index][j])),
    );
  }
}
