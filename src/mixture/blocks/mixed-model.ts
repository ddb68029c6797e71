// A normal or t response at each visit, with or without random effects. Their covariance moves by parameter-expanded EM
// (Liu, Rubin and Wu 1998), which unlike plain EM does not crawl as a variance nears zero. See assembly/mixed-model.ts.
import { backward, forward, logSlope } from '../../data/transform.js';
import { exp, log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import { dot, positiveSolver } from '../../statistics/symmetric.js';
import type { Block, BlockKind, Workspace } from '../block.js';
import { type Placed, inClass, range } from '../parameters.js';
import { logDensityConstant } from '../tails.js';
import { type NormalEquations, bindCoefficients } from '../trajectory/coefficients.js';
import { MOMENT, momentRows, reduced } from '../trajectory/effect-moments.js';
import { addEffects, effectCount, effectsParameter } from '../trajectory/effects.js';
import { levelFeatures } from '../trajectory/features.js';
import { supportPoints } from '../trajectory/interpolation.js';
import { type TrajectoryBlock, columnCount, trajectoryParameters } from '../trajectory/model.js';
import {
  FIRST_DISPERSION,
  type TrajectoryInput,
  logVarianceParameter,
  packedAt,
  redrawVisits,
  rowWriter,
  setLogVariances,
  sumByCopy,
  sumOverVisits,
} from '../trajectory/rows.js';

// The rows of `lanes`, as the kernels have them.
const CHOLESKY_ROWS = [0, 1, 2, 5, 6, 7];
const THETA = 8;
// Subjects per call, since V8 optimizes a kernel only between calls.
const BATCH_SUBJECTS = 256;
// In working units, before anything is known.
const FIRST_EFFECTS = {
  none: [],
  intercept: [0.4, 0, 0],
  slope: [0.4, 0, 0.3],
  quadratic: [0.4, 0, 0.3, 0, 0, 0.2],
};

/** Points to each subject's sums of products of their rows, which is all that the likelihood needs of their visits. */
function subjectProducts(scope: Scope, input: TrajectoryInput): number {
  const [visits] = input.indicators;
  const n = input.weights.length;
  const m = columnCount(input.mixture);
  const size = (m * (m + 1)) / 2;
  const products = scope.floats(n * size).pointer;
  const starts = scope.integersFrom(visits.starts).pointer;
  const batches = range(Math.ceil(n / BATCH_SUBJECTS)).map((batch) => {
    const first = batch * BATCH_SUBJECTS;
    const count = Math.min(BATCH_SUBJECTS, n - first);
    return { first, count, from: visits.starts[first], to: visits.starts[first + count] };
  });
  const longest = batches.reduce((most, { from, to }) => Math.max(most, to - from), 1);
  const rows = scope.floats(m * longest).pointer;
  const writeRows = rowWriter(scope, input, visits, longest);
  for (const { first, count, from, to } of batches) {
    writeRows(from, to, rows);
    scope.kernels.subjectProducts(starts + 4 * first, count, rows, m, products + 8 * first * size);
  }
  return products;
}

/** With the Jacobian, which puts the likelihood on the data's own scale. */
function constantTerms(input: TrajectoryInput): number {
  const { transform, scale } = input.spec.response;
  const [{ starts }] = input.indicators;
  const byVisits: number[] = [];
  input.weights.forEach((weight, subject) => {
    const n = starts[subject + 1] - starts[subject];
    byVisits[n] = (byVisits[n] ?? 0) + weight;
  });
  let sum = transform ? sumOverVisits(input, (value) => logSlope(transform, forward(transform, value))) : 0;
  byVisits.forEach(
    (weight, n) => (sum += weight * (logDensityConstant(n, input.mixture.degrees) - n * log(scale))),
  );
  return sum;
}

/** The parameters of the components, as the kernels read them. */
function bindLanes(
  { parameters: { dispersion, effects } }: TrajectoryInput,
  workspace: Workspace,
  m: number,
) {
  const { scope, components, width } = workspace;
  const array = scope.floats((THETA + m + (m * (m + 1)) / 2) * width);
  return {
    array,
    setVariances(values: Float64Array, precisions: number[]): void {
      const { view } = array;
      for (let column = 0; column < width; column++) {
        const { c } = components[Math.min(column, components.length - 1)];
        for (let row = 0; row < effects.size; row++)
          view[CHOLESKY_ROWS[row] * width + column] = values[effects.at[c] + row] * Math.sqrt(precisions[c]);
        view[3 * width + column] = precisions[c];
        view[4 * width + column] = values[dispersion.at[c]];
      }
    },
    setCoefficients(coefficients: Float64Array): void {
      const { view } = array;
      for (let column = 0; column < components.length; column++) {
        const theta = THETA * width + column;
        for (let j = 0; j < m; j++)
          view[theta + j * width] = j < m - 1 ? -coefficients[column * (m - 1) + j] : 1;
        for (let j = 0, cell = theta + m * width; j < m; j++)
          for (let l = j; l < m; l++, cell += width)
            view[cell] = (l === j ? 1 : 2) * view[theta + j * width] * view[theta + l * width];
      }
    },
  };
}

/** A transform of the response that has parameters. Each has a column, between the covariates and the response. */
export interface EstimatedLink {
  positions: number[];
  /** Points to the subjects' sums of products, which the caller rewrites before each E-step. */
  products: number;
  /** With the Jacobian's share in them. */
  complete(equations: NormalEquations): NormalEquations;
  /** If a step went too far, the equations of one that stops where it must. */
  restrain(
    before: Float64Array,
    after: Float64Array,
    equations: NormalEquations,
  ): NormalEquations | undefined;
}

export function bindMixedModel(input: TrajectoryInput, full: Workspace, link?: EstimatedLink): Block {
  const { mixture } = input;
  const { dispersion, effects } = input.parameters;
  const { scope } = full;
  const { kernels } = scope;
  const n = input.weights.length;
  const m = columnCount(mixture) + (link?.positions.length ?? 0);
  const products = link?.products ?? subjectProducts(scope, input);
  const allScales = mixture.degrees === null ? 0 : scope.floats(n * full.width).pointer;
  const { workspace, scales, gather, toComponents } = supportPoints(mixture, full, n, allScales);
  const { components, pointers, width } = workspace;
  const sums = scope.floats(((m * (m + 1)) / 2) * width);
  const effectsInModel = effectCount(mixture);
  // The kernels take fewer than two effects as two, with zeros in L.
  const q = Math.max(2, effectsInModel);
  const cells = q * q;
  const rowsOf = momentRows(q);
  const moments = scope.floats(rowsOf.count * width);
  const work = scope.floats(Math.max(m * (m + 13), 2 * (width + full.width + 2))).pointer;
  const lanes = bindLanes(input, workspace, m);
  const coefficients = bindCoefficients(input, workspace, () => link?.positions ?? []);
  const subjects = [products, n, m, lanes.array.pointer, width, q] as const;
  const weighted = [...subjects, pointers.table, scales, pointers.weights] as const;
  const solve = positiveSolver(scope, effectsInModel > 1 ? cells : 1);
  const effectCopies = range(effects.size > 0 ? effects.copies : 0);

  const precisionsAt = (values: Float64Array) => dispersion.at.map((at) => exp(-values[at]));
  /** L as a full matrix, by rows. */
  const choleskyAt = (values: Float64Array, copy: number) => {
    const matrix = new Float64Array(cells);
    rowsOf.lower.forEach((cell, j) => (matrix[cell] = values[effects.at[copy] + j]));
    return matrix;
  };

  function normalEquations(): NormalEquations {
    gather();
    const found = sums.view.fill(0);
    kernels.mixedNormalEquations(...weighted, work, sums.pointer);
    const { view } = lanes.array;
    const information = (column: number, j: number, l: number) =>
      found[packedAt(j, l, m) * width + column] * view[3 * width + column];
    const equations: NormalEquations = {
      information,
      gradient(column, j) {
        let sum = 0;
        for (let l = 0; l < m; l++) sum += information(column, j, l) * view[(THETA + l) * width + column];
        return sum;
      },
    };
    return link?.complete(equations) ?? equations;
  }

  function stepCoefficients(values: Float64Array, next: Float64Array): void {
    const first = link && next.slice();
    let equations: NormalEquations | undefined = normalEquations();
    // Each round holds one more of a link's parameters.
    for (let round = 0; equations && round <= (link?.positions.length ?? 0); round++) {
      if (first) next.set(first);
      coefficients.scoringStep(next, equations);
      equations = link?.restrain(values, next, equations);
    }
  }

  /** Takes the moments. Gives, per copy of L, the normal equations of the residuals on Z ⊗ a, whose coefficients are L. */
  function effectEquations(precisions: number[]) {
    moments.view.fill(0);
    kernels.effectMoments(...weighted, moments.pointer);
    const rows = range(effectCopies.length > 0 ? rowsOf.count : 0).map((row) =>
      sumByCopy(workspace, effects, moments.view, row, (c) => precisions[c]),
    );
    return effectCopies.map((copy) => ({
      matrix: new Float64Array(cells * cells).map((_, at) => rows[rowsOf.ofProducts[at]][copy]),
      right: new Float64Array(cells).map((_, j) => rows[MOMENT.cross + j][copy]),
    }));
  }

  /** Per copy of the variance, the expected residual sum of squares under these copies of L, and the visits. */
  function residualSums(choleskys: Float64Array[]) {
    const { view } = moments;
    const squares = sumByCopy(workspace, dispersion, view, MOMENT.squares);
    for (let column = 0; column < components.length && choleskys.length > 0; column++) {
      const { c } = components[column];
      const cholesky = choleskys[c % choleskys.length];
      for (let j = 0; j < cells; j++) {
        let explained = 2 * view[(MOMENT.cross + j) * width + column];
        for (let l = 0; l < cells; l++)
          explained -= cholesky[l] * view[rowsOf.ofProducts[j * cells + l] * width + column];
        squares[c % dispersion.copies] -= cholesky[j] * explained;
      }
    }
    return { squares, visits: sumByCopy(workspace, dispersion, view, MOMENT.visits) };
  }

  return {
    constant: constantTerms(input),
    initialize(values) {
      for (const at of dispersion.at) values[at] = FIRST_DISPERSION;
      for (const at of effects.at) values.set(FIRST_EFFECTS[mixture.random], at);
    },
    addLogDensity(values) {
      lanes.setVariances(values, precisionsAt(values));
      lanes.setCoefficients(coefficients.expand(values));
      const out = [full.pointers.table, full.width, allScales] as const;
      kernels.mixedDensities(...subjects, mixture.degrees ?? 0, ...toComponents, work, ...out);
      return 0;
    },
    mStep(values, next) {
      stepCoefficients(values, next);
      lanes.setCoefficients(coefficients.expand(next));
      const choleskys = effectEquations(precisionsAt(values)).map(({ matrix, right }, copy) => {
        const cholesky = choleskyAt(values, copy);
        cholesky.set(solve(matrix, right) ?? []);
        return cholesky;
      });
      const byCopy = (row: number) => sumByCopy(workspace, effects, moments.view, row);
      const members = byCopy(MOMENT.subjects);
      const expansion = range(q).map((d) => range(d + 1).map((e) => byCopy(rowsOf.ofScores(d, e))));
      choleskys.forEach((cholesky, copy) => {
        const covariance = (d: number, e: number) =>
          expansion[Math.max(d, e)][Math.min(d, e)][copy] / members[copy];
        if (members[copy] > 0) next.set(reduced(cholesky, q, covariance), effects.at[copy]);
      });
      const { squares, visits } = residualSums(choleskys);
      setLogVariances(dispersion, squares, visits, next);
    },
    gradient(values, out) {
      coefficients.gradient(normalEquations(), out);
      const precisions = precisionsAt(values);
      const choleskys = effectCopies.map((copy) => choleskyAt(values, copy));
      effectEquations(precisions).forEach(({ matrix, right }, copy) => {
        const slopes = right.map((each, j) => each - dot(choleskys[copy], matrix.subarray(cells * j)));
        out.set(
          rowsOf.lower.map((cell) => slopes[cell]),
          effects.at[copy],
        );
      });
      const { squares, visits } = residualSums(choleskys);
      squares.forEach(
        (sum, copy) => (out[dispersion.at[copy]] = (sum * precisions[copy] - visits[copy]) / 2),
      );
    },
  };
}

const residualSd = (values: Float64Array, c: number, { dispersion }: Record<string, Placed>) =>
  exp(values[dispersion.at[c]] / 2);

export const mixedModel: BlockKind<TrajectoryBlock> = {
  parameters: (_, mixture) =>
    trajectoryParameters(mixture, logVarianceParameter(mixture), effectsParameter(mixture, residualSd)),
  bind: bindMixedModel,

  sample(input, values, classes, random) {
    const { degrees } = input.mixture;
    const q = effectCount(input.mixture);
    const { dispersion, effects } = input.parameters;
    const { center, scale, transform } = input.spec.response;
    const drawerFor = (c: number, coefficients: Float64Array) => {
      const stretch = degrees === null ? 1 : Math.sqrt(degrees / random.chiSquare(degrees));
      const scores = range(Math.max(2, q)).map(() => stretch * random.normal());
      addEffects(coefficients, inClass(effects, values, c), scores.slice(0, q));
      const sd = stretch * exp(values[dispersion.at[c]] / 2);
      return (eta: number) => {
        const value = center + scale * (eta + sd * random.normal());
        return transform ? backward(transform, value) : value;
      };
    };
    return [redrawVisits(input, values, classes, drawerFor)];
  },

  features: levelFeatures,
  operations: ({ mixture, weights }) =>
    weights.length * (140 + 8 * columnCount(mixture) * columnCount(mixture)),
  correlatedFeatures: true,
  regression: true,
};
