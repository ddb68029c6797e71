// The censored block where covariates or a factor shift the mean: a tobit regression.
import { sumOf } from '../../data/sum.js';
import type { Block, BlockInput, Workspace } from '../block.js';
import { weightedMoments } from '../dataset.js';
import { bindItemRegression } from '../item-regression.js';
import { FIRST_LOADING, type ItemBlock } from '../items.js';
import { range } from '../parameters.js';

export type Censored = ItemBlock<{ equalVariances: boolean }, 'mean' | 'variance'>;

/** Of the sample's variance. Below it a class has collapsed onto tied values. */
export const LEAST_VARIANCE = 1e-7;

export function bindShiftedCensored(input: BlockInput<Censored>, workspace: Workspace): Block {
  const { scope, components, width } = workspace;
  const [item] = input.indicators;
  const [meanAt, varianceAt] = [input.parameters.mean.at, input.parameters.variance.at];
  const overall = weightedMoments(item.values, input.weights);
  const spread = Math.sqrt(overall.variance);
  const prior = [-spread, spread].map((by) => ({ value: overall.mean + by, share: 0.5 }));
  const regression = bindItemRegression(input, item, workspace, prior);
  const { coefficients, firsts } = regression;
  const freeAt = [...meanAt, ...regression.slopeAt];
  const freeIn = (values: Float64Array) => Float64Array.from(freeAt, (at) => values[at]);
  const sds = scope.floats(width);
  // The kernel censors by a floor and a ceiling, so each run of cells gets a pair that holds for all or none of them.
  const [below, notAbove] = [0, 1].map(
    (side) => firsts.filter((row) => (item.sides?.[row] ?? 0) < side).length,
  );
  const runs = [
    { cells: regression.cellArguments(0, below), low: Infinity, high: Infinity },
    { cells: regression.cellArguments(below, notAbove), low: -Infinity, high: Infinity },
    { cells: regression.cellArguments(notAbove, firsts.length), low: -Infinity, high: -Infinity },
    { cells: regression.cellArguments(firsts.length), low: -Infinity, high: Infinity },
  ];

  return {
    initialize(values) {
      for (const at of meanAt) values[at] = overall.mean;
      for (const at of varianceAt) values[at] = overall.variance || 1;
      for (const at of regression.loadingAt) values[at] = FIRST_LOADING * (spread || 1);
    },
    addLogDensity(values) {
      if (!varianceAt.every((at) => values[at] > LEAST_VARIANCE * Math.min(1, overall.variance))) return NaN;
      sds.view.fill(1).set(components.map(({ c }) => Math.sqrt(values[varianceAt[c]])));
      regression.predict(coefficients.expand(freeIn(values)));
      for (const { cells, low, high } of runs)
        scope.kernels.censoredDensities(...cells, sds.pointer, low, high);
      return regression.addToTable();
    },
    mStep(values, next) {
      const { equations, classes } = regression.expectedSums();
      const step = new Float64Array(freeAt.length);
      coefficients.scoringStep(step, equations);
      freeAt.forEach((at, j) => (next[at] += step[j]));
      // The squared residuals become those about the new means.
      const moves = coefficients.expand(step);
      const columns = range(moves.length / components.length);
      components.forEach(({ c }, column) => {
        const move = moves.subarray(column * columns.length);
        for (const j of columns) {
          const curved = sumOf(columns.map((l) => equations.information(column, j, l) * move[l]));
          classes[c].expected +=
            values[varianceAt[c]] * move[j] * (curved - 2 * equations.gradient(column, j));
        }
      });
      const pooled =
        sumOf(classes.map(({ expected }) => expected)) / sumOf(classes.map(({ subjects }) => subjects));
      classes.forEach(({ expected, subjects }, c) => {
        next[varianceAt[c]] = input.spec.equalVariances ? pooled : expected / subjects;
      });
    },
    gradient(values, out) {
      const { equations, classes } = regression.expectedSums();
      const slopes = new Float64Array(freeAt.length);
      coefficients.gradient(equations, slopes);
      freeAt.forEach((at, j) => (out[at] = slopes[j]));
      classes.forEach(({ expected, subjects }, c) => {
        const variance = values[varianceAt[c]];
        out[varianceAt[c]] = (expected / variance - subjects) / (2 * variance);
      });
    },
  };
}
