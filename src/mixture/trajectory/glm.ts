// The block of a response whose visits are independent within a class, and follow a generalized linear model. A family
// gives it a kernel and a few functions. See assembly/visit-cells.ts.
import { firstTwins } from '../../checks/duplicates.js';
import { pickValues } from '../../data/variable.js';
import type { Scope } from '../../runtime/memory.js';
import type { Random } from '../../runtime/random.js';
import type { Block, BlockKind, Workspace } from '../block.js';
import type { Trajectories } from '../dataset.js';
import type { Parameter, Placed } from '../parameters.js';
import { type NormalEquations, bindCoefficients } from './coefficients.js';
import { levelFeatures } from './features.js';
import {
  type GrowthMixture,
  type Response,
  type TrajectoryBlock,
  columnCount,
  trajectoryParameters,
} from './model.js';
import {
  FIRST_DISPERSION,
  type TrajectoryInput,
  loadRows,
  packedAt,
  redrawVisits,
  sumByCopy,
} from './rows.js';

/** The arguments with which every family's kernel begins. */
type KernelArguments = [cells: number, count: number, m: number, width: number, logs: number, terms: number];

/** A family's one further parameter. Its steps are given the sums of the kernel's expectations, and the visits, by copy. */
interface Dispersion {
  declare(mixture: GrowthMixture): Parameter;
  /** As the kernel reads it. */
  forKernel(value: number): number;
  mStep(parameter: Placed, expected: Float64Array, visits: Float64Array, next: Float64Array): void;
  slope(value: number, expected: number, visits: number): number;
}

export interface GlmFamily {
  /** Runs its kernel. `dispersions` points to a value per component. */
  densities(scope: Scope, common: KernelArguments, dispersions: number, response: Response): void;
  /** What the kernel leaves out of the log densities, over all visits. */
  constant?: (input: TrajectoryInput) => number;
  /** The linear predictor with which the classes start. Default: 0. */
  firstLevel?: (responses: Float64Array) => number;
  /** The longest step that a linear predictor may take, as a root mean square. */
  longestStep: number;
  dispersion?: Dispersion;
  draw(eta: number, dispersion: number, response: Response, random: Random): number;
}

/** A scoring step on the log or logit scale overshoots if it is much longer. */
export const LONGEST_LOG_STEP = 1.5;

/** Visits on a schedule repeat a few rows, the cells, whose densities are then computed once. */
function distinctVisits({ times, values, covariates }: Trajectories) {
  const codes = firstTwins([times, values, ...covariates]);
  const firsts: number[] = [];
  codes.forEach((first, visit) => {
    if (first === visit) firsts.push(visit);
    codes[visit] = first === visit ? firsts.length - 1 : codes[first];
  });
  const pick = (all: Float64Array) => pickValues(all, firsts);
  return { codes, cells: { times: pick(times), values: pick(values), covariates: covariates.map(pick) } };
}

function bindGlm(family: GlmFamily, input: TrajectoryInput, workspace: Workspace): Block {
  const { scope, components, width, pointers } = workspace;
  const { kernels } = scope;
  const { curve, dispersion } = input.parameters;
  const [visits] = input.indicators;
  const m = columnCount(input.mixture);
  const size = (m * (m + 1)) / 2;
  const distinct = distinctVisits(visits);
  const count = distinct.cells.times.length;
  const cells = loadRows(scope, input, distinct.cells).pointer;
  const starts = scope.integersFrom(visits.starts).pointer;
  const listed = [
    starts,
    input.weights.length,
    scope.integersFrom(distinct.codes).pointer,
    width,
    pointers.table,
  ] as const;
  const [betas, dispersions, terms, sums] = [m - 1, 1, 3 * count, size + 1].map((rows) =>
    scope.floats(rows * width),
  );
  // It holds the cells' linear predictors, then their log densities, and then their counts.
  const byCell = scope.floats(count * width);
  // The lookup's baseline and totals, for which visits have no use.
  const [zeros, totals] = [scope.floats(width), scope.floats(width)];
  const coefficients = bindCoefficients(input, workspace);

  function normalEquations(): NormalEquations {
    byCell.view.fill(0);
    const found = sums.view.fill(0);
    kernels.countCells(...listed, pointers.weights, byCell.pointer, totals.pointer);
    kernels.cellNormalEquations(cells, count, m, byCell.pointer, terms.pointer, width, sums.pointer);
    const information = (column: number, j: number, l: number) => found[packedAt(j, l, m) * width + column];
    return { information, gradient: (column, j) => information(column, j, m - 1) };
  }
  const expectations = () => [size - 1, size].map((row) => sumByCopy(workspace, dispersion, sums.view, row));

  return {
    constant: family.constant?.(input),
    initialize(values) {
      const level = family.firstLevel?.(visits.values) ?? 0;
      for (const at of curve.at) values[at] = level;
      if (family.dispersion) for (const at of dispersion.at) values[at] = FIRST_DISPERSION;
    },
    addLogDensity(values) {
      const rows = coefficients.expand(values);
      // Any possible value will do in the column that only makes the width even.
      dispersions.view.fill(0.5);
      components.forEach(({ c }, column) => {
        if (family.dispersion)
          dispersions.view[column] = family.dispersion.forKernel(values[dispersion.at[c]]);
        for (let j = 0; j < m - 1; j++) betas.view[j * width + column] = rows[column * (m - 1) + j];
      });
      kernels.linearPredictors(cells, count, m, width, betas.pointer, byCell.pointer);
      const common: KernelArguments = [cells, count, m, width, byCell.pointer, terms.pointer];
      family.densities(scope, common, dispersions.pointer, input.spec.response);
      kernels.addCellDensities(...listed, byCell.pointer, zeros.pointer);
      return 0;
    },
    mStep(_, next) {
      coefficients.scoringStep(next, normalEquations(), family.longestStep);
      const [expected, seen] = expectations();
      family.dispersion?.mStep(dispersion, expected, seen, next);
    },
    gradient(values, out) {
      coefficients.gradient(normalEquations(), out);
      const [expected, seen] = expectations();
      for (let copy = 0; family.dispersion && copy < dispersion.copies; copy++)
        out[dispersion.at[copy]] = family.dispersion.slope(
          values[dispersion.at[copy]],
          expected[copy],
          seen[copy],
        );
    },
  };
}

export function glmTrajectory(family: GlmFamily): BlockKind<TrajectoryBlock> {
  return {
    parameters: (_, mixture) => trajectoryParameters(mixture, family.dispersion?.declare(mixture)),
    bind: (input, workspace) => bindGlm(family, input, workspace),
    sample(input, values, classes, random) {
      const { at } = input.parameters.dispersion;
      const drawerFor = (c: number) => (eta: number) =>
        family.draw(eta, values[at[c]], input.spec.response, random);
      return [redrawVisits(input, values, classes, drawerFor)];
    },
    features: levelFeatures,
    operations: ({ indicators: [{ times }] }) => 30 * times.length,
    correlatedFeatures: true,
    regression: true,
  };
}
