// The continuous items, which are jointly normal or t within a class. See assembly/class-normal.ts.
import { TILE_ROWS, paddedRows } from '../../data/tiles.js';
import { exp, log } from '../../runtime/elementary.js';
import { withScope } from '../../runtime/memory.js';
import { diagonalOf, dot, identity, inAxes } from '../../statistics/symmetric.js';
import type { Block, BlockInput, BlockKind, Workspace } from '../block.js';
import { covarianceConstraint } from '../covariance/constraint.js';
import { covarianceStep } from '../covariance/m-step.js';
import { type CovarianceModel, isDiagonal } from '../covariance/models.js';
import { weightedMoments } from '../dataset.js';
import { FIRST_LOADING, type ItemBlock, meanWith, standardScores } from '../items.js';
import { inClass, range } from '../parameters.js';
import { hasShifts, lessCovariates, rowShifts, shiftParameters } from '../shifts.js';
import { logDensityConstant } from '../tails.js';
import { bindShifts } from './normal-shifts.js';

export interface NormalBlockSettings {
  covariance: CovarianceModel;
  /**
   * Under priors: the `covariance` that those of the classes are drawn toward, or only its diagonal; and the `least`
   * variances, below which a class only sits on one value of a coarse scale.
   */
  prior?: { covariance: Float64Array; least: number[] };
}

type Normal = ItemBlock<NormalBlockSettings, 'mean' | 'covariance'>;

// Of a column's variance. A class that leaves it less, given the other columns, has collapsed.
const LEAST_VARIANCE = 1e-7;
// Rows per call, since V8 optimizes a kernel only between calls.
const BATCH_ROWS = 32 * TILE_ROWS;
const NO_COVARIATES = [0, 0, 0, 0] as const;

/** How far apart the variances stand in a covariance of p items, which holds only those if it is diagonal. */
export const varianceStride = (size: number, p: number): number => (size === p ? 1 : p + 1);

/** A covariance, given whole or by its diagonal, in the form that the model stores. */
function inForm(covariance: Float64Array, p: number, diagonal: boolean): Float64Array {
  if (covariance.length > p) return diagonal ? Float64Array.from(diagonalOf(covariance, p)) : covariance;
  return diagonal ? covariance : identity(p).map((one, at) => one * covariance[at % p]);
}

/** Lays the rows out as the kernel reads them. `batches` has where each batch's list of missing cells begins. */
function packRows(columns: Float64Array[], tiles: Float64Array, observed: Float64Array) {
  const p = columns.length;
  const rows = columns[0].length;
  const missing: number[] = [];
  const batches: number[] = [];
  let room = 0;
  observed.fill(p);
  for (let start = 0; start < rows; start += TILE_ROWS) {
    if (start % BATCH_ROWS === 0) batches.push(missing.length);
    const head = missing.push(0) - 1;
    let squares = 0;
    for (let row = start; row < Math.min(rows, start + TILE_ROWS); row++) {
      let count = 0;
      for (let j = 0; j < p; j++) {
        const value = columns[j][row];
        if (!Number.isNaN(value)) tiles[start * p + j * TILE_ROWS + row - start] = value;
        else if (count++ === 0) missing.push(row - start, 0, j);
        else missing.push(j);
      }
      if (count === 0) continue;
      observed[row] = p - count;
      missing[missing.length - count - 1] = count;
      missing[head]++;
      squares += count * count;
    }
    room = Math.max(room, squares);
  }
  return { missing, batches, room };
}

function bind(input: BlockInput<Normal>, workspace: Workspace): Block {
  const { scope, components, width, pointers } = workspace;
  const { spec, mixture, weights, indicators } = input;
  const { mean, covariance } = input.parameters;
  const { k, degrees } = mixture;
  const { kernels } = scope;
  const p = indicators.length;
  const rows = weights.length;
  const diagonal = isDiagonal(spec.covariance);
  const square = covariance.size;
  const stride = varianceStride(square, p);
  const columns = indicators.map(({ values }) => values);
  const tiles = scope.floats(paddedRows(rows) * p);
  const observed = scope.floats(paddedRows(rows));
  const packed = packRows(columns, tiles.view, observed.view);
  const room = diagonal ? 0 : packed.room;
  const missing = scope.integersFrom(packed.missing);
  // Per component: its mean, ln|Σ| and precision; and its sufficient statistics.
  const [classSize, statisticsSize] = [p + 1 + square, 2 + p + square];
  const classes = scope.floats(components.length * classSize);
  const statistics = scope.floats(components.length * statisticsSize);
  const lines = 4 + (mixture.covariateCount ? p : 0);
  const work = scope.floats(lines * TILE_ROWS + 2 * p + components.length * ((p + 1) * TILE_ROWS + room));
  const factor = scope.floats(2 * square);
  const constants = range(p + 1).map((count) => logDensityConstant(count, degrees));
  const overall = columns.map((values) => weightedMoments(values, weights));

  const prior = mixture.priors ? spec.prior : undefined;
  const priorSubjects = prior ? 2 + (diagonal ? 0 : p / 2) : 0;
  // Together the classes have the volume of the whole sample (Fraley and Raftery 2007).
  const shrinkage = exp((-2 * log(k)) / Math.max(2, p));
  const target = inForm(prior?.covariance ?? new Float64Array(p), p, diagonal).map(
    (each) => each * shrinkage,
  );

  // A class is written as its first component, and copied to the others.
  const classStride = (classSize * components.length) / k;
  const precisionOf = (c: number) =>
    classes.view.subarray(c * classStride + p + 1, c * classStride + classSize);
  const form = { isDiagonal: diagonal, isShared: k === 1 || spec.covariance === 'EEE', precisionOf };
  const shifts = hasShifts(mixture) ? bindShifts(input, workspace, form) : undefined;
  const loadingAt = shifts?.loadingAt ?? [];

  function spreadOverNodes(values: Float64Array): void {
    const { view } = classes;
    components.forEach(({ c, nodes: [node] }, column) => {
      view.copyWithin(column * classSize + p, c * classStride + p, c * classStride + classSize);
      loadingAt.forEach(
        (at, j) => (view[column * classSize + j] = values[mean.at[c] + j] + node * values[at]),
      );
    });
  }

  /** Writes a class's precision, and returns ln|Σ|. */
  function invert(matrix: Float64Array, c: number): number {
    if (diagonal) {
      precisionOf(c).set(matrix.map((variance) => 1 / variance));
      return matrix.reduce((sum, variance) => sum + log(variance), 0);
    }
    factor.view.set(matrix);
    if (kernels.cholesky(factor.pointer, p, p) === 0) return NaN;
    const precision = classes.pointer + 8 * (c * classStride + p + 1);
    kernels.invertFromCholesky(factor.pointer, p, p, factor.pointer + 8 * square, precision);
    return kernels.logDeterminant(factor.pointer, p, p);
  }

  function hasCollapsed(matrix: Float64Array, precision: Float64Array): boolean {
    if (k > 1 && prior?.least.some((least, j) => matrix[j * stride] < least)) return true;
    return overall.some(
      ({ variance }, j) => precision[j * stride] * Math.min(1, variance) * LEAST_VARIANCE > 1,
    );
  }

  /** Of one class, with the prior's subjects. The scatter is about the current mean, or about the new one if `centered`. */
  function expectedSums(c: number, centered: boolean, shifted?: Float64Array) {
    const found = shifted ?? statistics.view.subarray(c * statisticsSize, (c + 1) * statisticsSize);
    const sums = found.subarray(2, 2 + p);
    const inverse = centered && found[1] > 0 ? 1 / found[1] : 0;
    const scatter = new Float64Array(square);
    for (let j = 0; j < p; j++) {
      for (let i = diagonal ? j : 0; i <= j; i++) {
        const at = diagonal ? j : j * p + i;
        scatter[at] = found[2 + p + at] - sums[i] * sums[j] * inverse + priorSubjects * target[at];
        if (!diagonal) scatter[i * p + j] = scatter[at];
      }
    }
    return { size: found[0] + priorSubjects, sums, inverse, scatter };
  }

  return {
    constant: weights.reduce((sum, weight, row) => sum + weight * constants[observed.view[row]], 0),
    initialize(values) {
      for (let c = 0; c < k; c++) {
        overall.forEach((moments, j) => {
          values[mean.at[c] + j] = moments.mean;
          values[covariance.at[c] + j * stride] = moments.variance || 1;
        });
      }
      loadingAt.forEach((at, j) => (values[at] = FIRST_LOADING * Math.sqrt(overall[j].variance || 1)));
    },
    addLogDensity(values) {
      let logPrior = 0;
      let logDeterminant = 0;
      for (let c = 0; c < k; c++) {
        const matrix = inClass(covariance, values, c);
        if (c > 0 && spec.covariance === 'EEE') precisionOf(c).set(precisionOf(0));
        else logDeterminant = invert(matrix, c);
        if (hasCollapsed(matrix, precisionOf(c))) return NaN;
        classes.view.set(inClass(mean, values, c), c * classStride);
        classes.view[c * classStride + p] = logDeterminant;
        logPrior -= (priorSubjects * (logDeterminant + dot(target, precisionOf(c)))) / 2;
      }
      if (loadingAt.length > 0) spreadOverNodes(values);
      shifts?.beginEStep(values);
      return logPrior;
    },
    finishEStep() {
      statistics.view.fill(0);
      let logLikelihood = 0;
      packed.batches.forEach((firstMissing, batch) => {
        const start = batch * BATCH_ROWS;
        logLikelihood += kernels.classNormalStep(
          tiles.pointer + 8 * start * p,
          Math.min(BATCH_ROWS, rows - start),
          p,
          missing.pointer + 4 * firstMissing,
          observed.pointer + 8 * start,
          pointers.weights + 8 * start,
          classes.pointer,
          components.length,
          Number(diagonal),
          degrees ?? 0,
          width,
          pointers.table + 8 * start * width,
          pointers.logLikelihoods + 8 * start,
          work.pointer,
          room,
          statistics.pointer,
          ...(shifts?.kernelArguments(start) ?? NO_COVARIATES),
        );
      });
      return logLikelihood;
    },
    mStep(values, next) {
      const byClass = shifts?.sumByClass(statistics.view) ?? [];
      shifts?.mStep(byClass, next);
      const all = range(k).map((c) => expectedSums(c, true, byClass.at(c)?.statistics));
      all.forEach(({ sums, inverse }, c) =>
        sums.forEach((sum, j) => (next[mean.at[c] + j] += sum * inverse)),
      );
      const scatters = all.map(({ scatter }) => scatter);
      const sizes = all.map(({ size }) => size);
      const current = range(k).map((c) => inClass(covariance, values, c));
      const matrices = covarianceStep(spec.covariance, scatters, sizes, current, p);
      matrices.forEach((matrix, c) => next.set(matrix, covariance.at[c]));
    },
    gradient(_, out) {
      const byClass = shifts?.sumByClass(statistics.view) ?? [];
      shifts?.gradient(byClass, out);
      for (let c = 0; c < k; c++) {
        const { size, sums, scatter } = expectedSums(c, false, byClass.at(c)?.statistics);
        const precision = precisionOf(c);
        const whitened = diagonal
          ? scatter.map((each, j) => each * precision[j] * precision[j])
          : inAxes(scatter, precision, p);
        for (let j = 0; j < p; j++)
          out[mean.at[c] + j] = diagonal ? precision[j] * sums[j] : dot(sums, precision.subarray(j * p));
        for (let at = 0; at < square; at++)
          out[covariance.at[c] + at] = (whitened[at] - size * precision[at]) / 2;
      }
    },
  };
}

export const normal: BlockKind<Normal> = {
  parameters({ indicators: { length: p }, covariance }, mixture) {
    const size = isDiagonal(covariance) ? p : p * p;
    const inUnitsOfItems = (perItem: number) =>
      meanWith('covariance', (j) => Math.floor(j / perItem) * varianceStride(size, p));
    return {
      mean: { classes: 'varying', size: p, constraint: inUnitsOfItems(1) },
      covariance: { classes: 'varying', size, constraint: covarianceConstraint(covariance, p) },
      ...shiftParameters(mixture, inUnitsOfItems, p),
    };
  },
  bind,

  sample(input, values, classes, random, scores) {
    const { indicators } = input;
    const { k, degrees } = input.mixture;
    const { mean, covariance } = input.parameters;
    const shifts = indicators.map((_, j) => rowShifts(input, values, scores, j));
    const p = indicators.length;
    const factors = range(k).map((c) =>
      withScope((scope) => {
        const factor = scope.floatsFrom(inForm(inClass(covariance, values, c), p, false));
        scope.kernels.cholesky(factor.pointer, p, p);
        return factor.read();
      }),
    );
    const drawn = indicators.map((item) => item.values.slice());
    const noise = new Float64Array(p);
    classes.forEach((c, row) => {
      const stretch = degrees === null ? 1 : Math.sqrt(degrees / random.chiSquare(degrees));
      for (let j = 0; j < p; j++) {
        noise[j] = stretch * random.normal();
        if (Number.isNaN(drawn[j][row])) continue;
        const center = values[mean.at[c] + j] + shifts[j](row);
        drawn[j][row] = center + dot(noise.subarray(0, j + 1), factors[c].subarray(j * p));
      }
    });
    return drawn.map((column) => ({ values: column }));
  },

  features: (input) =>
    input.indicators.map(({ values }) => standardScores(lessCovariates(values, input), input.weights)),
  operations: ({ indicators: { length: p }, mixture: { covariateCount: q = 0 }, weights }) =>
    (2 * p * (p + 1) + q * (p + q)) * weights.length,
  correlatedFeatures: true,
  needsManyRows: true,
};
