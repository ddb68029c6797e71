// A grade at each visit: a probit model with free thresholds, of which the first is 0, and a residual variance of 1.
import { sumOf } from '../../data/sum.js';
import { roughNormalQuantile } from '../../statistics/distributions.js';
import type { BlockKind } from '../block.js';
import { type Parameter, inClass, range, separately } from '../parameters.js';
import { addEffects, effectCount, effectsParameter } from '../trajectory/effects.js';
import { levelFeatures } from '../trajectory/features.js';
import { type Response, type TrajectoryBlock, trajectoryParameters } from '../trajectory/model.js';
import { LEAST_GAP, bindQuadrature, quadratureOperations } from '../trajectory/quadrature.js';
import { type TrajectoryInput, redrawVisits, sumOverVisits } from '../trajectory/rows.js';

// The latent variable's SD over all visits, with the random effects that a fit starts from.
const FIRST_SPREAD = 1.3;

/** A threshold that meets the one below lies on its bound. */
function thresholdParameter({ grades = 2 }: Response): Parameter {
  const constraint = separately((cut, _, j, values, { link }) =>
    Number(cut - (j > 0 ? values[link.at[0] + j - 1] : 0) > 2 * LEAST_GAP),
  );
  return { classes: 'common', size: grades - 2, constraint };
}

/** Those that give the grades' overall shares. Half a visit of each keeps them apart. */
function firstThresholds(input: TrajectoryInput): number[] {
  const { grades = 2 } = input.spec.response;
  const counts = range(grades).map((grade) => 0.5 + sumOverVisits(input, (y) => Number(y === grade)));
  return range(grades - 1).map((below) => {
    const share = sumOf(counts.slice(0, below + 1)) / sumOf(counts);
    return FIRST_SPREAD * roughNormalQuantile(share) + 10 * LEAST_GAP * below;
  });
}

export const ordinalTrajectory: BlockKind<TrajectoryBlock> = {
  parameters: ({ response }, mixture) =>
    trajectoryParameters(
      mixture,
      undefined,
      effectsParameter(mixture, () => 1),
      thresholdParameter(response),
    ),
  bind: (input, workspace) => bindQuadrature({ code: 1, firstThresholds }, input, workspace),

  sample(input, values, classes, random) {
    const { link, effects } = input.parameters;
    const thresholds = [0, ...inClass(link, values)];
    const drawerFor = (c: number, coefficients: Float64Array) => {
      const scores = range(effectCount(input.mixture)).map(() => random.normal());
      addEffects(coefficients, inClass(effects, values, c), scores);
      return (eta: number) => {
        const latent = eta + random.normal();
        return thresholds.filter((threshold) => latent > threshold).length;
      };
    };
    return [redrawVisits(input, values, classes, drawerFor)];
  },

  features: levelFeatures,
  operations: quadratureOperations,
  hasRoughForm: (mixture) => effectCount(mixture) > 0,
  correlatedFeatures: true,
  regression: true,
};
