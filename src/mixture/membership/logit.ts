// Covariates predict the class, by a multinomial logit (Dayton and Macready 1988). See assembly/membership.ts.
//
// Rows that lack a covariate have shares of their own. So they inform the classes, but not the odds ratios. Those
// shares always have a prior of one subject per class, since such rows may be very few.
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import { log } from '../../runtime/elementary.js';
import { type WasmArray, withScope } from '../../runtime/memory.js';
import { dot } from '../../statistics/symmetric.js';
import type { Membership } from '../block.js';
import { PRIOR_PRECISION, SEPARATED, newtonSolver, safeLength } from '../logit/newton.js';
import { type Patterns, findPatterns, rowCells } from '../logit/patterns.js';
import { type Constraint, FIXED, type Placed, position, range, summingToOne } from '../parameters.js';

/** Only differences between classes matter, so in each term the class with the median coefficient stays. */
const DIFFERENCES: Constraint = {
  count: ({ copies, size }) => (copies - 1) * size,
  directions: (parameter, values) =>
    range(parameter.size).flatMap((term) => {
      const all = range(parameter.copies).map((c) => position(parameter, c, term));
      const median = all.toSorted((a, b) => values[a] - values[b])[all.length >> 1];
      const isFinite = (at: number) => term === 0 || Math.abs(values[at] - values[median]) <= SEPARATED;
      return all.filter((at) => at !== median && isFinite(at)).map((at) => ({ at: [at], by: [1] }));
    }),
  isPositive: () => false,
};

/** The patterns with a 1 before each, and then one more at the mean of the terms. */
function withIntercept({ count, values, reach }: Patterns): Float64Array {
  const q = reach.length;
  const design = new Float64Array((count + 1) * (q + 1));
  for (let g = 0; g <= count; g++) {
    design[g * (q + 1)] = 1;
    design.set(values.subarray(g * q, (g + 1) * q), g * (q + 1) + 1);
  }
  return design;
}

/** Each class's coefficients less their mean over the classes; 0 for the intercepts, which the normal prior leaves alone. */
function deviations(coefficients: Float64Array, k: number): Float64Array {
  const d = coefficients.length / k;
  const means = range(d).map((term) => sumOf(range(k).map((c) => coefficients[c * d + term])) / k);
  return coefficients.map((value, at) => (at % d === 0 ? 0 : value - means[at % d]));
}

const allCoefficients = ({ at, size, copies }: Placed, values: Float64Array) =>
  values.subarray(at[0], at[0] + size * copies);

/** Rows × k: the probabilities of the classes given the `predictors` alone. */
export function priorProbabilities(
  { share, coefficient }: Record<string, Placed>,
  values: Float64Array,
  predictors: Float64Array[],
): Float64Array {
  const { copies: k, size: d } = coefficient;
  const patterns = findPatterns(predictors, predictors[0].length);
  const { count, ofRow } = patterns;
  const stride = evenUp(k);
  const byPattern = withScope((scope) => {
    const priors = scope.floats(count * stride);
    const design = scope.floatsFrom(withIntercept(patterns)).pointer;
    const coefficients = scope.floatsFrom(allCoefficients(coefficient, values)).pointer;
    const [logWeights, totals, logs] = [k, count, count * stride].map((size) => scope.floats(size).pointer);
    scope.kernels.membershipPriors(
      design,
      count,
      d,
      k,
      1,
      stride,
      priors.pointer,
      coefficients,
      logWeights,
      totals,
      logs,
    );
    return priors.read();
  });
  const byRow = new Float64Array(ofRow.length * k);
  for (let row = 0; row < ofRow.length; row++)
    for (let c = 0; c < k; c++)
      byRow[row * k + c] = ofRow[row] < 0 ? values[share.at[c]] : byPattern[ofRow[row] * stride + c];
  return byRow;
}

/** The values with every class equally likely beforehand, whatever the covariates. */
export function withEqualPriors({ share, coefficient }: Record<string, Placed>, values: Float64Array) {
  const equal = values.slice();
  allCoefficients(coefficient, equal).fill(0);
  for (const at of share.at) equal[at] = 1 / share.copies;
  return equal;
}

export const membershipLogit: Membership = {
  parameters: ({ membership }) => ({
    share: {
      classes: 'varying',
      constraint: membership?.incomplete ? summingToOne(({ at }) => [at]) : FIXED,
    },
    coefficient: { classes: 'varying', size: 1 + (membership?.terms ?? 0), constraint: DIFFERENCES },
  }),

  bind({ parameters: { share, coefficient }, mixture, predictors = [], weights }, workspace) {
    const { scope, width, components, priorSubjects } = workspace;
    const { kernels } = scope;
    const { copies: k, size: d } = coefficient;
    const nodes = components.length / k;
    const isIncomplete = mixture.membership?.incomplete ?? false;
    const precision = mixture.priors ? PRIOR_PRECISION : 0;
    const patterns = findPatterns(predictors, weights.length);
    const reach = [1, ...patterns.reach];
    // After the cells of the patterns come that of the prior's subjects, and that of the rows without covariates.
    const priorCell = patterns.count;
    const lackingCell = priorCell + 1;
    const codes = patterns.ofRow.map((pattern) => (pattern < 0 ? lackingCell : pattern));
    const cells = rowCells(workspace, codes, lackingCell + 1);
    const design = scope.floatsFrom(withIntercept(patterns));
    const priors = scope.floats(lackingCell * evenUp(k));
    const model = [design.pointer, lackingCell, d, k, nodes, width, priors.pointer] as const;
    const logWeights = scope.floatsFrom(components.map(({ weight }) => log(weight)));
    const totals = scope.floats(lackingCell);
    const [coefficients, scores, information] = [k * d, k * d, k * d * d].map((size) => scope.floats(size));
    const solve = newtonSolver(scope, d, sumOf(weights));

    /** Leaves the scores and each class's information, priors included, and returns the subjects behind `share`. */
    function addMoments(values: Float64Array, counts: WasmArray): number[] {
      const { view } = counts;
      const sizes = range(k).map(() => 1);
      for (let cell = isIncomplete ? lackingCell : 0; cell <= lackingCell; cell++)
        for (let column = 0; column < components.length; column++)
          sizes[components[column].c] += view[cell * width + column];
      for (let c = 0; c < k; c++) view[priorCell * width + c * nodes] = priorSubjects;
      scores.view.set(deviations(allCoefficients(coefficient, values), k).map((each) => -precision * each));
      information.view.fill(0);
      for (let at = 0; at < k * d; at++) if (at % d > 0) information.view[at * d + (at % d)] = precision;
      kernels.addMembershipMoments(...model, counts.pointer, scores.pointer, information.pointer);
      return sizes;
    }

    return {
      initialize: (values) => share.at.forEach((at) => (values[at] = 1 / k)),
      addLogDensity(values) {
        const offsets = deviations(allCoefficients(coefficient, values), k);
        let logPrior = (-precision * dot(offsets, offsets)) / 2;
        if (isIncomplete) logPrior += sumOf(share.at.map((at) => log(values[at])));
        coefficients.view.set(allCoefficients(coefficient, values));
        cells.addLogDensities((logs) => {
          kernels.membershipPriors(
            ...model,
            coefficients.pointer,
            logWeights.pointer,
            totals.pointer,
            logs.pointer,
          );
          components.forEach(({ c, weight }, column) => {
            logs.view[lackingCell * width + column] = log(values[share.at[c]] * weight);
            logPrior += priorSubjects * weight * (logs.view[priorCell * width + column] - log(weight));
          });
        });
        return logPrior;
      },
      // The whole information would cost k times as much. So each class's own Newton step gives the direction, and the
      // exact curvature along it the length. For two classes that is Newton's method.
      mStep: (values, next) =>
        cells.withCounts((counts) => {
          const sizes = addMoments(values, counts);
          sizes.forEach((size, c) => (next[share.at[c]] = size / sumOf(sizes)));
          const direction = new Float64Array(k * d);
          for (let c = 0; c < k; c++)
            direction.set(solve(information.view.subarray(c * d * d), scores.view.subarray(c * d)), c * d);
          coefficients.view.set(direction);
          const offsets = deviations(direction, k);
          const curvature =
            kernels.membershipCurvature(...model, counts.pointer, coefficients.pointer) +
            precision * dot(offsets, offsets);
          if (!(curvature > 0)) return;
          const length = dot(direction, scores.view) / curvature;
          const changes = reach.map((most, term) => {
            const byClass = range(k).map((c) => direction[c * d + term]);
            return most * length * (Math.max(...byClass) - Math.min(...byClass));
          });
          const taken = length * safeLength(sumOf(changes));
          direction.forEach((change, at) => (next[coefficient.at[0] + at] += taken * change));
        }),
      gradient(values, out) {
        const sizes = cells.withCounts((counts) => addMoments(values, counts));
        out.set(scores.view, coefficient.at[0]);
        if (isIncomplete) share.at.forEach((at, c) => (out[at] = sizes[c] / values[at]));
      },
    };
  },

  sample({ parameters, predictors = [], weights }, values, random) {
    const k = parameters.share.copies;
    const priors = priorProbabilities(parameters, values, predictors);
    return range(weights.length).map((row) => random.category(priors.subarray(row * k, (row + 1) * k)));
  },
};
