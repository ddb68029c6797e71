// A score with a floor and a ceiling, whose beta link follows the linear mixed model. The link is taken as linear in its
// shapes for one step, so that they move with the curves as two more covariates. See assembly/beta-link.ts.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import type { Block, BlockKind, Workspace } from '../block.js';
import { type Parameter, inClass, range, separately } from '../parameters.js';
import { INTERVALS, betaLink, linkGrid } from '../trajectory/beta-link.js';
import type { NormalEquations } from '../trajectory/coefficients.js';
import { type TrajectoryBlock, columnCount } from '../trajectory/model.js';
import { type TrajectoryInput, loadRows } from '../trajectory/rows.js';
import { bindMixedModel, mixedModel } from './mixed-model.js';

const SHAPE = { least: 0.01, most: 100 };
const isInside = (shape: number) => shape > 1.01 * SHAPE.least && shape < 0.99 * SHAPE.most;
const SHAPES: Parameter = {
  classes: 'common',
  size: 2,
  constraint: separately((shape) => Number(isInside(shape)), true),
};
// The step leaves out the link's second derivatives, which about double the shapes' information.
const OWN_INFORMATION = 2;
// Per visit: so much more holds a shape where it is put.
const HELD = 1e12;

/** Per subject, three sums over their visits: of ln u, of ln(1 − u), and of 1. */
function logSums({ indicators: [{ starts, values }], spec }: TrajectoryInput): Float64Array {
  const { shareOf } = linkGrid(spec.response);
  const sums = new Float64Array(3 * (starts.length - 1));
  for (let subject = 0; subject + 1 < starts.length; subject++) {
    for (let visit = starts[subject]; visit < starts[subject + 1]; visit++) {
      sums[3 * subject] += log(shareOf(values[visit]));
      sums[3 * subject + 1] += log(1 - shareOf(values[visit]));
      sums[3 * subject + 2]++;
    }
  }
  return sums;
}

function bind(input: TrajectoryInput, workspace: Workspace): Block {
  const { scope, width, pointers } = workspace;
  const { kernels } = scope;
  const { weights } = input;
  const { link: shapes } = input.parameters;
  const [visits] = input.indicators;
  const p = columnCount(input.mixture) - 1;
  const grid = linkGrid(input.spec.response);
  const bySubject = logSums(input);
  const totals = range(3).map((j) => sumOf(weights.map((weight, at) => weight * bySubject[3 * at + j])));
  const seen = totals[2];
  const positions = range(2).map((j) => shapes.at[0] + j);

  const subjects = [
    scope.integersFrom(visits.starts).pointer,
    weights.length,
    loadRows(scope, input, visits).pointer,
    p,
  ] as const;
  const places = scope.floatsFrom(visits.values.map(grid.placeOf)).pointer;
  const sums = scope.floatsFrom(bySubject).pointer;
  const cubics = scope.floats(12 * INTERVALS);
  const work = scope.floats(3 * bySubject.reduce((most, each) => Math.max(most, each), 1)).pointer;
  const products = scope.floats((weights.length * (p + 3) * (p + 4)) / 2).pointer;
  kernels.fixedProducts(...subjects, products);
  let jacobian = { gradient: [0, 0], information: [[0]] };

  /** The columns are −∂/∂a, −∂/∂b and what is left of the link once a and b times those are taken from it. */
  function setShapes([a, b]: number[]): void {
    const link = betaLink(grid, [a, b]);
    const derivatives = link.derivatives();
    const [inA, inB] = derivatives.map(({ ofLink }) => ofLink);
    const { view } = cubics;
    for (let at = 0; at < 4 * INTERVALS; at++) {
      const [first, power] = [12 * (at >> 2), at & 3];
      view[first + 2 * power] = -inA[at];
      view[first + 2 * power + 1] = -inB[at];
      view[first + 8 + power] = link.working[at] - a * inA[at] - b * inB[at];
    }
    kernels.linkProducts(...subjects, places, cubics.pointer, work, products);
    kernels.addLogJacobians(sums, weights.length, a, b, -link.logUnit, pointers.table, width);
    const means = derivatives.map(({ ofUnit }) => ofUnit);
    jacobian = {
      gradient: means.map((mean, j) => totals[j] - seen * mean),
      information: link.curvature(means).map((row) => row.map((each) => seen * each)),
    };
  }

  const complete = ({ information, gradient }: NormalEquations): NormalEquations => ({
    gradient: (component, j) =>
      gradient(component, j) + (component === 0 && j >= p ? jacobian.gradient[j - p] : 0),
    information(component, j, l) {
      if (j < p || l < p) return information(component, j, l);
      const ofJacobian = component === 0 ? jacobian.information[j - p][l - p] : 0;
      return OWN_INFORMATION * information(component, j, l) + ofJacobian;
    },
  });

  /** A shape stays within its bounds, and moves by no more than about a factor of three. */
  function restrain(before: Float64Array, after: Float64Array, { information, gradient }: NormalEquations) {
    for (const [shape, at] of positions.entries()) {
      const least = Math.max(SHAPE.least, before[at] / 3 - 0.05);
      const allowed = Math.max(least, Math.min(SHAPE.most, 3 * before[at] + 1, after[at]));
      if (Math.abs(allowed - after[at]) < 1e-6) continue;
      const held = (component: number, j: number) => (component === 0 && j === p + shape ? HELD * seen : 0);
      return {
        gradient: (component: number, j: number) =>
          gradient(component, j) + held(component, j) * (allowed - before[at]),
        information: (component: number, j: number, l: number) =>
          information(component, j, l) + (j === l ? held(component, j) : 0),
      };
    }
    return undefined;
  }

  const model = bindMixedModel(input, workspace, { positions, products, complete, restrain });
  const { scale } = input.spec.response;
  return {
    ...model,
    constant: (model.constant ?? 0) + seen * log(scale / grid.width) - totals[0] - totals[1],
    initialize(values) {
      model.initialize(values);
      for (const at of positions) values[at] = 1;
    },
    addLogDensity(values) {
      const current = positions.map((at) => values[at]);
      if (!current.every((shape) => shape > 0 && shape < 2 * SHAPE.most)) return NaN;
      setShapes(current);
      return model.addLogDensity(values);
    },
  };
}

export const boundedTrajectory: BlockKind<TrajectoryBlock> = {
  ...mixedModel,
  parameters: (spec, mixture) => ({ ...mixedModel.parameters(spec, mixture), link: SHAPES }),
  bind,

  sample(input, values, classes, random) {
    const { response } = input.spec;
    const { toScore } = betaLink(linkGrid(response), inClass(input.parameters.link, values));
    const [visits] = input.indicators;
    const [drawn] = mixedModel.sample(input, values, classes, random);
    return [
      { ...visits, values: drawn.values.map((each) => toScore((each - response.center) / response.scale)) },
    ];
  },

  operations: (input) => 2 * mixedModel.operations(input),
};
