// The continuous items, which are jointly normal or t within a class. See assembly/class-normal.ts.
import { TILE_ROWS, evenUp, paddedRows } from '../../data/tiles.js';
import { exp, log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import { logGamma } from '../../statistics/distributions.js';
import { diagonalOf, dot, identity, inAxes } from '../../statistics/symmetric.js';
import { covarianceStep } from '../covariance/m-step.js';
import { type Cases, type Design, weightedMoments } from '../../cluster/latent-classes/design.js';
import { eachClass } from './family.js';
import { type Layout, varianceAt } from '../../cluster/latent-classes/layout.js';

// Of a column's variance. A class that leaves it less, given the other columns, has collapsed.
const LEAST_VARIANCE = 1e-7;
// Rows per call, since V8 optimizes a kernel only between calls.
const BLOCK_ROWS = 32 * TILE_ROWS;

/** How many subjects the prior on each class's covariance is worth. */
const priorWeight = (p: number, diagonal: boolean) => (diagonal ? 2 : 2 + p / 2);

/** A covariance, given whole or by its diagonal, as the model holds its own. */
function inForm(covariance: Float64Array, p: number, diagonal: boolean): Float64Array {
  if (covariance.length > p) return diagonal ? Float64Array.from(diagonalOf(covariance, p)) : covariance;
  return diagonal ? covariance : identity(p).map((one, at) => one * covariance[at % p]);
}

function packRows(columns: Float64Array[]) {
  const [p, rows] = [columns.length, columns[0].length];
  const tiles = new Float64Array(paddedRows(rows) * p);
  const seen = new Float64Array(paddedRows(rows)).fill(p);
  const gaps: number[] = [];
  const blocks: number[] = [];
  let room = 0;
  for (let start = 0; start < rows; start += TILE_ROWS) {
    if (start % BLOCK_ROWS === 0) blocks.push(gaps.length);
    const head = gaps.push(0) - 1;
    let squares = 0;
    for (let row = start; row < Math.min(rows, start + TILE_ROWS); row++) {
      for (let j = 0; j < p; j++) {
        const value = columns[j][row];
        if (!Number.isNaN(value)) tiles[start * p + j * TILE_ROWS + row - start] = value;
        else if (seen[row]-- === p) gaps.push(row - start, 0, j);
        else gaps.push(j);
      }
      const count = p - seen[row];
      if (count === 0) continue;
      gaps[gaps.length - count - 1] = count;
      gaps[head]++;
      squares += count * count;
    }
    room = Math.max(room, squares);
  }
  return { tiles, seen, gaps, blocks, room };
}

/** The log density's terms that no parameter changes, for a row with so many values. */
function constantFor(count: number, degrees: number | null): number {
  if (degrees === null) return (-count / 2) * log(2 * Math.PI);
  return logGamma((degrees + count) / 2) - logGamma(degrees / 2) - (count / 2) * log(degrees * Math.PI);
}

/** Works on all the parameters. The pointers are to the rows' weights, table by class and log-likelihoods. */
export function bindContinuous(
  scope: Scope,
  cases: Cases,
  design: Design,
  layout: Layout,
  { weights, table, byRow }: Record<'weights' | 'table' | 'byRow', number>,
) {
  const { kernels } = scope;
  const { k, degrees, prior } = design;
  const { joint, diagonal, square } = layout;
  const model = design.covariance ?? 'VVV';
  const [p, rows, width] = [joint.length, cases.weights.length, evenUp(k)];
  const packed = packRows(joint.map((j) => cases.values[j]));
  const room = diagonal ? 0 : packed.room;
  const [tiles, seen, gaps] = [
    scope.floatsFrom(packed.tiles),
    scope.floatsFrom(packed.seen),
    scope.integersFrom(packed.gaps),
  ];
  const [classes, statistics] = [scope.floats(k * (p + 1 + square)), scope.floats(k * (2 + p + square))];
  const work = scope.floats(4 * TILE_ROWS + 2 * p + k * ((p + 1) * TILE_ROWS + room));
  const factor = scope.floats(2 * square);
  const constants = Array.from({ length: p + 1 }, (_, count) => constantFor(count, degrees));
  const constant = cases.weights.reduce((sum, weight, row) => sum + weight * constants[packed.seen[row]], 0);
  const overall = joint.map((j) => weightedMoments(cases.values[j], cases.weights));
  const pull = prior ? priorWeight(p, diagonal) : 0;
  // Together the classes have the volume of the whole sample (Fraley and Raftery 2007).
  const shrinkage = exp((-2 * log(k)) / Math.max(2, p));
  const target = inForm(prior?.covariance ?? new Float64Array(p), p, diagonal).map(
    (each) => each * shrinkage,
  );
  const onDiagonal = diagonal ? 1 : p + 1;

  const covarianceOf = (values: Float64Array, c: number) =>
    values.subarray(layout.covariances + c * square, layout.covariances + (c + 1) * square);
  const precisionOf = (c: number) =>
    classes.view.subarray(c * (p + 1 + square) + p + 1, (c + 1) * (p + 1 + square));
  /** Writes a class's precision, and returns ln|Σ|. */
  const invert = (covariance: Float64Array, c: number): number => {
    if (diagonal) {
      const precision = precisionOf(c);
      return covariance.reduce((sum, variance, j) => sum - log((precision[j] = 1 / variance)), 0);
    }
    factor.view.set(covariance);
    if (kernels.cholesky(factor.pointer, p, p) === 0) return NaN;
    kernels.invertFromCholesky(
      factor.pointer,
      p,
      p,
      factor.pointer + 8 * square,
      classes.pointer + 8 * (c * (p + 1 + square) + p + 1),
    );
    return kernels.logDeterminant(factor.pointer, p, p);
  };
  /** Of one class, with the prior's subjects: products about the current mean, or about the new one if `centered`. */
  const sumsOf = (c: number, centered: boolean) => {
    const own = statistics.view.subarray(c * (2 + p + square), (c + 1) * (2 + p + square));
    const sums = own.subarray(2, 2 + p);
    const inverse = centered && own[1] > 0 ? 1 / own[1] : 0;
    const scatter = new Float64Array(square);
    for (let j = 0; j < p; j++) {
      for (let i = diagonal ? j : 0; i <= j; i++) {
        const at = diagonal ? j : j * p + i;
        scatter[diagonal ? j : i * p + j] = scatter[at] =
          own[2 + p + at] - sums[i] * sums[j] * inverse + pull * target[at];
      }
    }
    return { size: own[0] + pull, sums, inverse, scatter };
  };

  return {
    blank(values: Float64Array): void {
      for (let c = 0; c < k; c++) {
        overall.forEach(({ mean, variance }, j) => {
          values[layout.means + c * p + j] = mean;
          values[varianceAt(layout, c, j)] = variance || 1;
        });
      }
    },
    /** Returns the log of the prior, or NaN if a class has collapsed. */
    load(values: Float64Array): number {
      let logPrior = 0;
      for (let c = 0, logDeterminant = 0; c < k; c++) {
        if (c > 0 && model === 'EEE') precisionOf(c).set(precisionOf(0));
        else logDeterminant = invert(covarianceOf(values, c), c);
        const precision = precisionOf(c);
        if (k > 1 && prior?.least.some((least, j) => values[varianceAt(layout, c, j)] < least)) return NaN;
        if (
          overall.some(
            ({ variance }, j) => precision[j * onDiagonal] * Math.min(1, variance) * LEAST_VARIANCE > 1,
          )
        )
          return NaN;
        classes.view.set(
          values.subarray(layout.means + c * p, layout.means + (c + 1) * p),
          c * (p + 1 + square),
        );
        classes.view[c * (p + 1 + square) + p] = logDeterminant;
        logPrior -= (pull * (logDeterminant + dot(target, precision))) / 2;
      }
      return logPrior;
    },
    /** Finishes the E-step, and returns the log-likelihood. */
    step(): number {
      statistics.view.fill(0);
      return packed.blocks.reduce((sum, firstGap, block) => {
        const start = block * BLOCK_ROWS;
        return (
          sum +
          kernels.classNormalStep(
            tiles.pointer + 8 * start * p,
            Math.min(BLOCK_ROWS, rows - start),
            p,
            gaps.pointer + 4 * firstGap,
            seen.pointer + 8 * start,
            weights + 8 * start,
            classes.pointer,
            k,
            Number(diagonal),
            degrees ?? 0,
            width,
            table + 8 * start * width,
            byRow + 8 * start,
            work.pointer,
            room,
            statistics.pointer,
          )
        );
      }, constant);
    },
    maximize(values: Float64Array, next: Float64Array): void {
      const all = eachClass(k).map((c) => sumsOf(c, true));
      all.forEach(({ sums, inverse }, c) => {
        for (let j = 0, at = layout.means + c * p; j < p; j++, at++)
          next[at] = values[at] + sums[j] * inverse;
      });
      const current = all.map((_, c) => covarianceOf(values, c));
      covarianceStep(
        model,
        all.map(({ scatter }) => scatter),
        all.map(({ size }) => size),
        current,
        p,
      ).forEach((matrix, c) => covarianceOf(next, c).set(matrix));
    },
    gradient(out: Float64Array): void {
      for (let c = 0; c < k; c++) {
        const [{ size, sums, scatter }, precision] = [sumsOf(c, false), precisionOf(c)];
        const pulled = diagonal
          ? scatter.map((each, j) => each * precision[j] * precision[j])
          : inAxes(scatter, precision, p);
        for (let j = 0; j < p; j++)
          out[layout.means + c * p + j] = diagonal
            ? precision[j] * sums[j]
            : dot(sums, precision.subarray(j * p));
        for (let at = 0; at < square; at++)
          out[layout.covariances + c * square + at] = (pulled[at] - size * precision[at]) / 2;
      }
    },
  };
}
