// A categorical item on which covariates or a factor act, or a pair of items that go together within the classes
// (Hagenaars 1988). logit/joint-levels.ts has the model. The priors are those of categorical.ts, and a normal one on
// each coefficient.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import type { Block, BlockInput, BlockKind, Workspace } from '../block.js';
import { type ItemBlock, redrawn } from '../items.js';
import { listCells } from '../logit/cells.js';
import {
  type LogLinearSettings,
  SECOND,
  associationCount,
  contrastCount,
  jointLevels,
  jointProbabilities,
} from '../logit/joint-levels.js';
import { PRIOR_PRECISION, SEPARATED, newtonSolver, safeLength } from '../logit/newton.js';
import { findPatterns, rowCells } from '../logit/patterns.js';
import { listUnknowns } from '../logit/unknowns.js';
import { type Parameter, position, range, separately } from '../parameters.js';
import { LEAST_PROBABILITY, dummyFeatures, levelProbabilities, overallShares } from './categorical.js';

type LogLinear = ItemBlock<LogLinearSettings, string>;

const LOG_ODDS = separately((value) => Number(Math.abs(value) <= SEPARATED));
const coefficients = (size: number): Parameter => ({ classes: 'common', size, constraint: LOG_ODDS });
const spanOf = (values: ArrayLike<number>) =>
  Math.max(...Array.from(values)) - Math.min(...Array.from(values));

function bind(
  { spec, mixture, parameters, indicators, weights, covariates = [] }: BlockInput<LogLinear>,
  workspace: Workspace,
): Block {
  const { scope, width, components, priorSubjects } = workspace;
  const q = mixture.covariateCount ?? 0;
  const scores = mixture.factors?.at(0)?.nodes ?? [0];
  const precision = mixture.priors ? PRIOR_PRECISION : 0;
  const joint = jointLevels(spec, parameters);
  const unknowns = listUnknowns(joint, parameters.association, components, q);
  const { size, statistics, momentRows } = unknowns;
  const patterns = findPatterns(q > 0 ? covariates : [], weights.length);
  const listed = listCells(indicators, joint, patterns);
  const cells = rowCells(workspace, listed.codes, listed.cells.length / 3);
  // Each item in each class.
  const margins = joint.items.flatMap(({ levels, probability }, place) => {
    const overall = overallShares(indicators[place], weights, levels);
    return range(mixture.k).map((c) => ({
      c,
      overall,
      positions: range(levels).map((level) => position(probability, c, level)),
      first: unknowns.firstOfItem(c, place),
    }));
  });
  // By coefficient, the most by which a unit of it changes any log odds.
  const leverages = unknowns.coefficients.map(
    ({ values, covariate, onFactor }) =>
      spanOf(values) * (onFactor ? Math.max(...scores) : (patterns.reach[covariate] ?? 1)),
  );

  const odds = scope.floats(joint.count * width);
  const slopes = scope.floats(joint.count * q);
  const work = scope.floats((momentRows + 2 * joint.count + statistics.length + 2) * width + joint.count + 1);
  const sums = scope.floats((q + 1) * momentRows * width);
  const squares = scope.floats(((unknowns.contrastCount * (unknowns.contrastCount + 1)) / 2) * q * q);
  const table = scope.floatsFrom(statistics.flat());
  const solve = newtonSolver(scope, size, sumOf(weights));
  const model = [
    patterns.count,
    scope.integersFrom(listed.starts).pointer,
    scope.integersFrom(listed.cells).pointer,
    scope.floatsFrom(patterns.values).pointer,
    q,
    joint.count,
    odds.pointer,
    slopes.pointer,
    width,
    work.pointer,
  ] as const;

  /** In the unknowns, with the priors. It leaves the moments from which the information follows. */
  function score(values: Float64Array): Float64Array {
    sums.view.fill(0);
    squares.view.fill(0);
    cells.withCounts((counts) =>
      scope.kernels.addLogLinearMoments(
        ...model,
        counts.pointer,
        table.pointer,
        statistics.length,
        unknowns.contrastCount,
        sums.pointer,
        squares.pointer,
      ),
    );
    const result = unknowns.score(sums.view, width);
    for (const { unknown, at } of unknowns.coefficients) result[unknown] -= precision * values[at];
    for (const { overall, positions, first } of margins)
      for (let level = 1; level < positions.length; level++)
        result[first + level - 1] += priorSubjects * (overall[level] - values[positions[level]]);
    return result;
  }

  function information(values: Float64Array): Float64Array {
    const matrix = unknowns.information(sums.view, squares.view, width);
    for (const { unknown } of unknowns.coefficients) matrix[unknown * (size + 1)] += precision;
    for (const { positions, first } of margins)
      for (let a = 1; a < positions.length; a++)
        for (let b = 1; b <= a; b++)
          matrix[(first + a - 1) * size + first + b - 1] +=
            priorSubjects * values[positions[a]] * (Number(a === b) - values[positions[b]]);
    return matrix;
  }

  return {
    initialize(values) {
      for (const { overall, positions } of margins)
        positions.forEach((at, level) => (values[at] = overall[level]));
      // Loadings of 0 would be a saddle.
      for (const { at, values: statistic, onFactor } of unknowns.coefficients)
        if (onFactor) values[at] = 1 / spanOf(statistic);
    },
    addLogDensity(values) {
      const multipliers = joint.multipliers(values, scores);
      const view = odds.view.fill(1);
      for (let c = 0; c < mixture.k; c++) {
        const independent = joint.independent(values, c);
        multipliers.forEach((atNode, node) => {
          for (let l = 0; l < joint.count; l++)
            view[l * width + c * scores.length + node] = independent[l] * atNode[l];
        });
      }
      slopes.view.set(joint.slopes(values, q));
      cells.addLogDensities((logs) => scope.kernels.logLinearDensities(...model, logs.pointer));
      let logPrior = 0;
      for (const { at } of unknowns.coefficients) logPrior -= (precision * values[at] * values[at]) / 2;
      for (const { overall, positions } of margins)
        positions.forEach((at, level) => (logPrior += priorSubjects * overall[level] * log(values[at])));
      return logPrior;
    },
    mStep(values, next) {
      const gradient = score(values);
      const step = solve(information(values), gradient);
      const byLevel = margins.map(({ positions, first }) =>
        positions.map((_, level) => (level > 0 ? step[first + level - 1] : 0)),
      );
      const byClass = new Float64Array(mixture.k);
      margins.forEach(({ c }, at) => (byClass[c] += spanOf(byLevel[at])));
      const common = sumOf(
        unknowns.coefficients.map(({ unknown }, j) => Math.abs(step[unknown]) * leverages[j]),
      );
      const length = safeLength(Math.max(...byClass) + common);
      for (const { unknown, at } of unknowns.coefficients) next[at] += length * step[unknown];
      margins.forEach(({ positions }, margin) => {
        const moved = positions.map((at, level) => values[at] * exp(length * byLevel[margin][level]));
        const total = sumOf(moved);
        positions.forEach((at, level) => (next[at] = Math.max(LEAST_PROBABILITY, moved[level] / total)));
      });
    },
    gradient(values, out) {
      const inUnknowns = score(values);
      for (const { unknown, at } of unknowns.coefficients) out[at] = inUnknowns[unknown];
      for (const { positions, first } of margins) {
        const others = inUnknowns.subarray(first, first + positions.length - 1);
        positions.forEach(
          (at, level) => (out[at] = (level > 0 ? others[level - 1] : -sumOf(others)) / values[at]),
        );
      }
    },
  };
}

export const logLinear: BlockKind<LogLinear> = {
  parameters({ items, free }, { covariateCount = 0, factors = [] }) {
    const declared: Record<string, Parameter> = {};
    items.forEach((item, place) => {
      const prefix = place === 0 ? '' : SECOND;
      declared[`${prefix}probability`] = levelProbabilities(item.levels);
      if (covariateCount > 0)
        declared[`${prefix}effect`] = coefficients(contrastCount(item) * covariateCount);
      if (factors.length > 0) declared[`${prefix}loading`] = coefficients(contrastCount(item));
    });
    if (items.length === 2) declared.association = coefficients(associationCount({ items, free }));
    return declared;
  },
  bind,

  sample({ spec, mixture, parameters, indicators, covariates = [] }, values, classes, random, scores) {
    const joint = jointLevels(spec, parameters);
    const { ofRow } = findPatterns(mixture.covariateCount ? covariates : [], classes.length);
    const known = new Map<string, Float64Array>();
    const drawn = classes.map((c, row) => {
      const key = `${c} ${ofRow[row]} ${scores?.[row]}`;
      const probabilities =
        known.get(key) ??
        jointProbabilities(
          joint,
          values,
          c,
          scores?.[row],
          covariates.map((term) => term[row]),
        );
      known.set(key, probabilities);
      return random.category(probabilities);
    });
    return indicators.map((item, place) => redrawn(item, (row) => joint.items[place].levelAt[drawn[row]]));
  },

  features: ({ spec, indicators, weights }) =>
    indicators.flatMap((item, place) => dummyFeatures(item, weights, spec.items[place].levels)),
  operations: ({ weights, mixture }) => (4 + 20 * (mixture.covariateCount ?? 0)) * weights.length + 2000,
  empiricalPrior: true,
  regression: true,
};
