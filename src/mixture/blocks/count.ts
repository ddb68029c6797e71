// A negative binomial count with variance μ + α·μ², and perhaps extra zeros. The dispersion α is common to the classes,
// and is 0 for a Poisson count. The prior adds subjects with the sample's counts.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { logGamma } from '../../statistics/distributions.js';
import type { BlockKind } from '../block.js';
import { regressionOperations } from '../item-regression.js';
import { redrawn, standardScores } from '../items.js';
import { FIXED, FREE, ON_BOUND, PROBABILITY, positive, range } from '../parameters.js';
import { hasShifts, lessCovariates, rowShifts, shiftParameters } from '../shifts.js';
import {
  type Count,
  LEAST,
  MOST,
  dispersionStep,
  gammaTerm,
  initializeCount,
  tallyCounts,
  withinDispersions,
  withinZeros,
} from './count-model.js';
import { bindShiftedCount } from './count-shifts.js';

// The relative step by which the slope in the dispersion is found.
const STEP = 1e-3;

/** ln P(y) = gammaTerm(y) − ln y! + base + y·slope, where only `base` and `slope` depend on the mean. */
function meanTerms(mean: number, dispersion: number): { base: number; slope: number } {
  if (dispersion === 0) return { base: -mean, slope: log(mean) };
  const spread = log(1 + dispersion * mean);
  return { base: -spread / dispersion, slope: log(dispersion * mean) - spread };
}

export const count: BlockKind<Count> = {
  parameters: ({ inflated, dispersed }, mixture) => ({
    mean: { classes: 'varying', constraint: positive(ON_BOUND) },
    zeros: { classes: 'varying', constraint: inflated ? PROBABILITY : FIXED },
    dispersion: { classes: 'common', constraint: dispersed ? positive(100 * ON_BOUND) : FIXED },
    ...shiftParameters(mixture, () => FREE),
  }),

  bind(input, workspace) {
    if (hasShifts(input.mixture)) return bindShiftedCount(input, workspace);
    const { lookup, width, priorSubjects } = workspace;
    const { spec, parameters } = input;
    const { k } = input.mixture;
    const [meanAt, zerosAt] = [parameters.mean.at, parameters.zeros.at];
    const [dispersionAt] = parameters.dispersion.at;
    const tally = tallyCounts(input.indicators[0], input.weights);
    const { seen, codes, overall, total } = tally;
    const { logs, counts } = lookup.add(codes, seen.length);
    const logFactorials = seen.map((value) => logGamma(value + 1));
    const priorCounts = overall.map((each) => (priorSubjects > 0 ? (priorSubjects * each) / total : 0));

    /** Per class, its expected subjects, extra zeros and sum of counts. */
    function expectedSums(values: Float64Array) {
      const byCell = new Float64Array(seen.length);
      const classes = range(k).map((c) => {
        let subjects = 0;
        let sum = 0;
        seen.forEach((value, cell) => {
          const inCell = counts[cell * width + c] + priorCounts[cell];
          subjects += inCell;
          sum += inCell * value;
          byCell[cell] += inCell;
        });
        const zeros = values[zerosAt[c]];
        if (zeros === 0 || seen[0] !== 0) return { subjects, sum, extra: 0 };
        const counted = (1 - zeros) * exp(meanTerms(values[meanAt[c]], values[dispersionAt]).base);
        return { subjects, sum, extra: (zeros / (zeros + counted)) * (counts[c] + priorCounts[0]) };
      });
      /** The part of the expected log-likelihood that depends on the dispersion, at the means in `at`. */
      const objective = (at: Float64Array, dispersion: number) => {
        const byClass = classes.map(({ subjects, extra, sum }, c) => {
          const { base, slope } = meanTerms(at[meanAt[c]], dispersion);
          return (subjects - extra) * base + sum * slope;
        });
        return sumOf(seen.map((value, cell) => byCell[cell] * gammaTerm(value, dispersion))) + sumOf(byClass);
      };
      return { classes, objective };
    }

    return {
      initialize: (values) => initializeCount(input, tally, values),
      addLogDensity(values) {
        const dispersion = values[dispersionAt];
        const byCell = seen.map((value, cell) => gammaTerm(value, dispersion) - logFactorials[cell]);
        let logPrior = 0;
        for (let c = 0; c < k; c++) {
          const zeros = Math.min(MOST.zeros, values[zerosAt[c]]);
          const { base, slope } = meanTerms(values[meanAt[c]], dispersion);
          const counted = log(1 - zeros) + base;
          seen.forEach((value, cell) => {
            logs[cell * width + c] =
              value === 0 && zeros > 0 ? log(zeros + exp(counted)) : byCell[cell] + counted + value * slope;
            logPrior += priorCounts[cell] * logs[cell * width + c];
          });
        }
        return logPrior;
      },
      mStep(values, next) {
        const { classes, objective } = expectedSums(values);
        classes.forEach(({ subjects, extra, sum }, c) => {
          next[meanAt[c]] = Math.max(LEAST.mean, sum / (subjects - extra) || 0);
          if (spec.inflated) next[zerosAt[c]] = withinZeros(extra / subjects || 0);
        });
        if (spec.dispersed)
          next[dispersionAt] = newtonStep(values[dispersionAt], (dispersion) => objective(next, dispersion));
      },
      gradient(values, out) {
        const { classes, objective } = expectedSums(values);
        const dispersion = values[dispersionAt];
        classes.forEach(({ subjects, extra, sum }, c) => {
          const [mean, zeros] = [values[meanAt[c]], values[zerosAt[c]]];
          out[meanAt[c]] = (sum - (subjects - extra) * mean) / (mean * (1 + dispersion * mean));
          if (zeros > 0) out[zerosAt[c]] = extra / zeros - (subjects - extra) / (1 - zeros);
        });
        const beside = (sign: number) => objective(values, dispersion * (1 + sign * STEP));
        if (dispersion > 0) out[dispersionAt] = (beside(1) - beside(-1)) / (2 * STEP * dispersion);
      },
    };
  },

  sample(input, values, classes, random, scores) {
    const { mean, zeros, dispersion } = input.parameters;
    const shift = rowShifts(input, values, scores);
    const alpha = values[dispersion.at[0]];
    const draw = (row: number) => {
      const c = classes[row];
      if (random.uniform() < values[zeros.at[c]]) return 0;
      const frailty = alpha > 0 ? alpha * random.gamma(1 / alpha) : 1;
      return random.poisson(values[mean.at[c]] * exp(shift(row)) * frailty);
    };
    return [redrawn(input.indicators[0], draw)];
  },

  features(input) {
    const roots = input.indicators[0].values.map(Math.sqrt);
    return [standardScores(lessCovariates(roots, input), input.weights)];
  },
  operations: ({ mixture, weights }) =>
    (hasShifts(mixture) ? 2 * regressionOperations(mixture) : 2) * weights.length,
  empiricalPrior: true,
};

/** One step in the log of the dispersion, taken only if it gains. */
function newtonStep(from: number, objective: (dispersion: number) => number): number {
  const here = withinDispersions(from);
  const h = 0.01;
  const [low, middle, high] = [-h, 0, h].map((step) => objective(here * exp(step)));
  const slope = (high - low) / (2 * h);
  const curvature = (high - 2 * middle + low) / (h * h);
  const step = dispersionStep({ slope, curvature });
  const candidates = [step, step / 4].map((each) => withinDispersions(here * exp(each)));
  return candidates.find((each) => objective(each) >= middle) ?? here;
}
