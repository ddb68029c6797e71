import { encode, featureGroups, fixedUnits } from '../data/encoding.js';
import { type Matrix, type Scaling, countDistinctRows, scalingOf, toMatrix } from '../data/matrix.js';
import { type Summary, filled, gapsOf, keepRows, pickValues, summarize } from '../data/variable.js';
import type { Study } from './study.js';

/** The mean and standard deviation of two sets of values as one. */
function together(a: Summary, b: Summary): Pick<Summary, 'mean' | 'sd'> {
  if (a.count === 0 || b.count === 0) return a.count > 0 ? a : b;
  const [count, shift] = [a.count + b.count, b.mean - a.mean];
  const squares =
    (a.count - 1) * a.sd * a.sd + (b.count - 1) * b.sd * b.sd + (shift * shift * a.count * b.count) / count;
  return { mean: a.mean + (shift * b.count) / count, sd: Math.sqrt(squares / (count - 1)) };
}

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
  /** Per variable, the rows that are imputed. */
  private readonly gaps: Int32Array[];
  private readonly built = new Map<number, Matrix>();
  private ownScale: { index: number; matrix: Matrix } | undefined;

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
    this.gaps = variables.map(gapsOf);
    this.scaling = scaling ?? this.pooledScaling();
  }

  /** Some of the rows, ascending, on the same scale. */
  sample(rows: Int32Array): Completed {
    const { variables, fills } = this.study;
    const isKept = new Uint8Array(this.rows);
    for (const row of rows) isKept[row] = 1;
    const kept = this.gaps.map((own) => [...own.keys()].filter((gap) => isKept[own[gap]]));
    const part = {
      variables: variables.map((variable) => keepRows(variable, rows)),
      fills: fills.map((set) => kept.map((gaps, j) => pickValues(set[j], gaps))),
    };
    return new Completed(part, this.standardize, this.scaling);
  }

  private pooledScaling(): Scaling {
    const observed = this.study.variables.flatMap((variable) =>
      encode(variable, variable.values).map(summarize),
    );
    const summaries = this.indices().map((index) =>
      this.imputed(index)
        .flat()
        .map((values, j) => together(observed[j], summarize(values))),
    );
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
    const other = [...built.values()].at(0);
    matrix = other ? this.refilled(other, index) : toMatrix(this.features(index), this.scaling);
    if (this.count * matrix.values.length > MOST_KEPT_CELLS) built.clear();
    built.set(index, matrix);
    return matrix;
  }

  /** Data sets differ only in their gaps. */
  private refilled(other: Matrix, index: number): Matrix {
    const { columns, scaling } = this;
    const values = other.values.slice();
    this.imputed(index).forEach((features, j) =>
      features.forEach((own, at) => {
        const [column, rows] = [this.groups[j][at], this.gaps[j]];
        const [center, scale] = [scaling.center[column], scaling.scale[column]];
        for (let gap = 0; gap < own.length; gap++)
          values[rows[gap] * columns + column] = (own[gap] - center) / scale;
      }),
    );
    return { ...other, values };
  }

  /** By variable, then feature: the values in its gaps. */
  private imputed(index: number): Float64Array[][] {
    return this.study.variables.map((variable, j) => encode(variable, this.study.fills[index][j]));
  }

  /** Scaled by its own means and standard deviations, as CritCF is defined. */
  selfScaled(index: number): Matrix {
    if (this.ownScale?.index !== index) {
      const features = this.features(index);
      this.ownScale = {
        index,
        matrix: toMatrix(features, scalingOf(features, this.standardize, this.fixed)),
      };
    }
    return this.ownScale.matrix;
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
