// A normal value of which some are known only to lie beyond a limit (a tobit model). The prior adds subjects with the
// sample's mean and variance.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { logNormalCdf, logNormalDensity } from '../../statistics/distributions.js';
import type { BlockKind } from '../block.js';
import { type Item, weightedMoments } from '../dataset.js';
import { regressionOperations } from '../item-regression.js';
import { meanWith, redrawn, standardScores } from '../items.js';
import { positive, range } from '../parameters.js';
import { hasShifts, lessCovariates, rowShifts, shiftParameters } from '../shifts.js';
import { type Censored, LEAST_VARIANCE, bindShiftedCensored } from './censored-shifts.js';

/** Each distinct limit and side is a cell. An exact value has none. */
function limitCells({ values, sides }: Item) {
  const cells = new Map<string, { limit: number; side: number; cell: number }>();
  const codes = new Int32Array(values.length).fill(-1);
  sides?.forEach((side, row) => {
    if (!side) return;
    const key = `${side} ${values[row]}`;
    const found = cells.get(key) ?? { limit: values[row], side, cell: cells.size };
    cells.set(key, found);
    codes[row] = found.cell;
  });
  return { limits: [...cells.values()], codes };
}

export const censored: BlockKind<Censored> = {
  parameters: ({ equalVariances }, mixture) => ({
    mean: { classes: 'varying', constraint: meanWith('variance') },
    variance: { classes: equalVariances ? 'equal' : 'varying', constraint: positive() },
    ...shiftParameters(mixture, () => meanWith('variance', () => 0)),
  }),

  bind(input, workspace) {
    if (hasShifts(input.mixture)) return bindShiftedCensored(input, workspace);
    const { spec, parameters, weights } = input;
    const { k } = input.mixture;
    const [item] = input.indicators;
    const { scope, width, pointers, priorSubjects } = workspace;
    const [meanAt, varianceAt] = [parameters.mean.at, parameters.variance.at];
    const { limits, codes } = limitCells(item);
    const { logs, counts } = workspace.lookup.add(codes, limits.length);
    const exact = scope.floatsFrom(item.values.map((value, row) => (codes[row] < 0 ? value : NaN)));
    const terms = scope.floats(3 * width);
    const sums = scope.floats(3 * width);
    const overall = weightedMoments(item.values, weights);

    /** Per class, its subjects and the expected sums of their deviations from its mean, and of the squares. */
    function expectedSums(values: Float64Array) {
      sums.view.fill(0);
      scope.kernels.addPowerSums(
        exact.pointer,
        exact.length,
        pointers.weights,
        width,
        pointers.table,
        sums.pointer,
      );
      return range(k).map((c) => {
        const mean = values[meanAt[c]];
        const sd = Math.sqrt(values[varianceAt[c]]);
        const [seen, first, second] = [0, 1, 2].map((power) => sums.view[power * width + c]);
        const offset = overall.mean - mean;
        let subjects = seen + priorSubjects;
        let sum = first - seen * mean + priorSubjects * offset;
        let squares = second - mean * (2 * first - seen * mean);
        squares += priorSubjects * (overall.variance + offset * offset);
        for (const { limit, side, cell } of limits) {
          const beyond = counts[cell * width + c];
          const z = (side * (mean - limit)) / sd;
          const inverseMills = exp(logNormalDensity(z) - logNormalCdf(z));
          subjects += beyond;
          sum += beyond * side * sd * inverseMills;
          squares += beyond * sd * sd * (1 - z * inverseMills);
        }
        return { subjects, sum, squares };
      });
    }

    return {
      initialize(values) {
        for (const at of meanAt) values[at] = overall.mean;
        for (const at of varianceAt) values[at] = overall.variance || 1;
      },
      addLogDensity(values) {
        let logPrior = 0;
        for (let c = 0; c < k; c++) {
          const [mean, variance] = [values[meanAt[c]], values[varianceAt[c]]];
          if (!(variance > LEAST_VARIANCE * Math.min(1, overall.variance))) return NaN;
          const sd = Math.sqrt(variance);
          terms.view[c] = logNormalDensity(mean / sd) - log(sd);
          terms.view[width + c] = mean / variance;
          terms.view[2 * width + c] = -0.5 / variance;
          for (const { limit, side, cell } of limits)
            logs[cell * width + c] = logNormalCdf((side * (mean - limit)) / sd);
          const atOverallMean = logNormalDensity((overall.mean - mean) / sd) - log(sd);
          logPrior += priorSubjects * (atOverallMean - overall.variance / (2 * variance));
        }
        scope.kernels.addQuadratic(exact.pointer, exact.length, terms.pointer, width, pointers.table);
        return logPrior;
      },
      mStep(values, next) {
        const classes = expectedSums(values).map(({ subjects, sum, squares }) => {
          const shift = sum / subjects || 0;
          return { subjects, shift, squares: squares - shift * sum };
        });
        const pooled =
          sumOf(classes.map(({ squares }) => squares)) / sumOf(classes.map(({ subjects }) => subjects));
        classes.forEach(({ subjects, shift, squares }, c) => {
          next[meanAt[c]] += shift;
          next[varianceAt[c]] = spec.equalVariances ? pooled : squares / subjects;
        });
      },
      gradient(values, out) {
        expectedSums(values).forEach(({ subjects, sum, squares }, c) => {
          const variance = values[varianceAt[c]];
          out[meanAt[c]] = sum / variance;
          out[varianceAt[c]] = (squares / variance - subjects) / (2 * variance);
        });
      },
    };
  },

  /** A draw is censored at the outermost limits of the data. */
  sample(input, values, classes, random, scores) {
    const { mean, variance } = input.parameters;
    const [item] = input.indicators;
    const shift = rowShifts(input, values, scores);
    const { limits } = limitCells(item);
    const onSide = (side: number) => limits.flatMap((each) => (each.side === side ? each.limit : []));
    const low = onSide(-1).length > 0 ? Math.min(...onSide(-1)) : -Infinity;
    const high = onSide(1).length > 0 ? Math.max(...onSide(1)) : Infinity;
    const drawn = redrawn(item, (row) => {
      const c = classes[row];
      const value = values[mean.at[c]] + shift(row) + Math.sqrt(values[variance.at[c]]) * random.normal();
      return Math.max(low, Math.min(high, value));
    });
    return [{ ...drawn, sides: drawn.values.map((value) => (value <= low ? -1 : Number(value >= high))) }];
  },

  features: (input) => [standardScores(lessCovariates(input.indicators[0].values, input), input.weights)],
  operations: ({ mixture, weights }) =>
    (hasShifts(mixture) ? regressionOperations(mixture) : 8) * weights.length,
  empiricalPrior: true,
  needsManyRows: true,
};
