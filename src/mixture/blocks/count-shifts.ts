// The count block where covariates or a factor shift the log of the mean. See assembly/count-cells.ts.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { logGamma } from '../../statistics/distributions.js';
import type { Block, BlockInput, Workspace } from '../block.js';
import { bindItemRegression } from '../item-regression.js';
import { FIRST_LOADING } from '../items.js';
import { LONGEST_LOG_STEP } from '../trajectory/family.js';
import {
  type Count,
  MOST,
  dispersionStep,
  gammaTerm,
  initializeCount,
  tallyCounts,
  withinDispersions,
  withinZeros,
} from './count-model.js';

// Where a count is always 0 at one level of a covariate, the mean at the covariates' center falls without end.
const LEAST_MEAN = 1e-100;
const MOST_HALVINGS = 20;
// Of the objective: what rounding alone may take from it.
const ROUNDING = 1e-14;

/** The slope of ln Γ, by its asymptotic series. */
function digamma(x: number): number {
  let below = 0;
  for (; x < 20; x++) below += 1 / x;
  const s = 1 / (x * x);
  return log(x) - 0.5 / x - s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s / 240))) - below;
}

/** The part of ln P(y) that the kernel is given, but for ln y!; and its slope in the log of the dispersion. */
const offset = (count: number, dispersion: number) =>
  dispersion > 0 ? gammaTerm(count, dispersion) + count * log(dispersion) : 0;
const offsetSlope = (count: number, dispersion: number) =>
  count - (digamma(count + 1 / dispersion) - digamma(1 / dispersion)) / dispersion;

export function bindShiftedCount(input: BlockInput<Count>, workspace: Workspace): Block {
  const { scope, components, width } = workspace;
  const { spec, parameters } = input;
  const [item] = input.indicators;
  const [meanAt, zerosAt] = [parameters.mean.at, parameters.zeros.at];
  const [dispersionAt] = parameters.dispersion.at;
  const tally = tallyCounts(item, input.weights);
  const { seen } = tally;
  const prior = seen.map((value, cell) => ({ value, share: tally.overall[cell] / tally.total }));
  const regression = bindItemRegression(input, item, workspace, prior);
  const { coefficients, slopeAt, cellValues } = regression;
  const codes = scope.integersFrom(cellValues.map((value) => tally.cellOf.get(value) ?? 0)).pointer;
  const logFactorials = seen.map((value) => logGamma(value + 1));
  const offsets = scope.floats(seen.length);
  const zeros = scope.floats(width);
  const means = scope.floats(cellValues.length * width);
  const sums = scope.floats(2 + seen.length);
  // An M-step leaves the densities at the values that it tried.
  let areCurrent = false;

  const freeIn = (values: Float64Array) =>
    Float64Array.from([...meanAt.map((at) => log(values[at])), ...slopeAt.map((at) => values[at])]);

  function findDensities(values: Float64Array): void {
    const dispersion = values[dispersionAt];
    offsets.view.set(seen.map((value, cell) => offset(value, dispersion) - logFactorials[cell]));
    zeros.view.fill(0.5).set(components.map(({ c }) => Math.min(MOST.zeros, values[zerosAt[c]])));
    regression.predict(coefficients.expand(freeIn(values)));
    const shares = spec.inflated ? zeros.pointer : 0;
    const cells = regression.cellArguments();
    scope.kernels.countDensities(...cells, codes, offsets.pointer, dispersion, shares, means.pointer);
  }

  function expectedSums(values: Float64Array) {
    if (!areCurrent) findDensities(values);
    areCurrent = true;
    return regression.expectedSums();
  }

  /** In the log of the dispersion, after `expectedSums`. The curvature only sets the length of a step, and is rough. */
  function dispersionSlopes(dispersion: number) {
    const found = sums.view.fill(0);
    scope.kernels.addDispersionSums(
      ...regression.countArguments,
      codes,
      dispersion,
      means.pointer,
      sums.pointer,
    );
    const [here, above] = [dispersion, dispersion * exp(1e-4)].map((at) =>
      sumOf(seen.map((value, cell) => found[2 + cell] * offsetSlope(value, at))),
    );
    return { slope: found[0] + here, curvature: found[1] + (above - here) / 1e-4 };
  }

  return {
    initialize(values) {
      initializeCount(input, tally, values);
      for (const at of regression.loadingAt) values[at] = FIRST_LOADING;
    },
    addLogDensity(values) {
      findDensities(values);
      areCurrent = true;
      return regression.addToTable();
    },
    /** Newton's steps for the coefficients and the dispersion, and EM's for the zeros, all halved until they gain. */
    mStep(values, next) {
      const { equations, classes } = expectedSums(values);
      const before = regression.objective();
      const step = new Float64Array(meanAt.length + slopeAt.length);
      coefficients.scoringStep(step, equations, LONGEST_LOG_STEP);
      const dispersion = values[dispersionAt];
      const logStep = spec.dispersed ? dispersionStep(dispersionSlopes(dispersion)) : 0;
      const move = (share: number) => {
        classes.forEach(({ expected, subjects }, c) => {
          next[meanAt[c]] = Math.max(LEAST_MEAN, values[meanAt[c]] * exp(share * step[c]));
          const zeroShare = (1 - share) * values[zerosAt[c]] + share * (expected / subjects || 0);
          if (spec.inflated) next[zerosAt[c]] = withinZeros(zeroShare);
        });
        slopeAt.forEach((at, j) => (next[at] = values[at] + share * step[meanAt.length + j]));
        if (spec.dispersed) next[dispersionAt] = withinDispersions(dispersion * exp(share * logStep));
      };
      areCurrent = false;
      for (let halvings = 0, share = 1; halvings < MOST_HALVINGS; halvings++, share /= 2) {
        move(share);
        findDensities(next);
        if (regression.objective() >= before - ROUNDING * Math.abs(before)) return;
      }
      move(0);
    },
    gradient(values, out) {
      const { equations, classes } = expectedSums(values);
      const slopes = new Float64Array(meanAt.length + slopeAt.length);
      coefficients.gradient(equations, slopes);
      slopeAt.forEach((at, j) => (out[at] = slopes[meanAt.length + j]));
      classes.forEach(({ expected, subjects }, c) => {
        const share = values[zerosAt[c]];
        out[meanAt[c]] = slopes[c] / values[meanAt[c]];
        if (share > 0) out[zerosAt[c]] = expected / share - (subjects - expected) / (1 - share);
      });
      const dispersion = values[dispersionAt];
      if (dispersion > 0) out[dispersionAt] = dispersionSlopes(dispersion).slope / dispersion;
    },
  };
}
