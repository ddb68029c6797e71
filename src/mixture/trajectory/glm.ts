// The block of a response that follows a generalized linear model. A family gives it a kernel and a few functions. Without
// random effects its visits are independent within a class: see assembly/visit-cells.ts.
import { firstTwins } from '../../checks/duplicates.js';
import { pickValues } from '../../data/variable.js';
import type { Block, BlockKind, Workspace } from '../block.js';
import type { Trajectories } from '../dataset.js';
import { inClass, range } from '../parameters.js';
import { type NormalEquations, bindCoefficients } from './coefficients.js';
import { addEffects, effectCount, effectsParameter } from './effects.js';
import type { GlmFamily, KernelArguments } from './family.js';
import { levelFeatures } from './features.js';
import { type GrowthMixture, type TrajectoryBlock, columnCount, trajectoryParameters } from './model.js';
import { bindQuadrature, quadratureOperations } from './quadrature.js';
import {
  FIRST_DISPERSION,
  type TrajectoryInput,
  loadRows,
  packedAt,
  redrawVisits,
  sumByCopy,
} from './rows.js';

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
  const { code } = family;
  const effectsIn = (mixture: GrowthMixture) => (code === undefined ? 0 : effectCount(mixture));
  return {
    parameters: (_, mixture) =>
      trajectoryParameters(
        mixture,
        family.dispersion?.declare(mixture),
        effectsIn(mixture) > 0 ? effectsParameter(mixture, () => 1) : undefined,
      ),
    bind: (input, workspace) =>
      code !== undefined && effectsIn(input.mixture) > 0
        ? bindQuadrature({ ...family, code }, input, workspace)
        : bindGlm(family, input, workspace),
    sample(input, values, classes, random) {
      const { dispersion, effects } = input.parameters;
      const drawerFor = (c: number, coefficients: Float64Array) => {
        const scores = range(effectsIn(input.mixture)).map(() => random.normal());
        addEffects(coefficients, inClass(effects, values, c), scores);
        return (eta: number) => family.draw(eta, values[dispersion.at[c]], input.spec.response, random);
      };
      return [redrawVisits(input, values, classes, drawerFor)];
    },
    features: levelFeatures,
    operations: (input) =>
      effectsIn(input.mixture) > 0 ? quadratureOperations(input) : 30 * input.indicators[0].times.length,
    hasRoughForm: (mixture) => effectsIn(mixture) > 0,
    correlatedFeatures: true,
    regression: true,
  };
}
