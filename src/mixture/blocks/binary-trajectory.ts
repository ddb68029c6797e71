// A yes or no at each visit, with a logit link.
import { exp } from '../../runtime/elementary.js';
import { LONGEST_LOG_STEP } from '../trajectory/family.js';
import { glmTrajectory } from '../trajectory/glm.js';

export const binaryTrajectory = glmTrajectory({
  densities: ({ kernels }, common) => kernels.binaryDensities(...common),
  code: 0,
  longestStep: LONGEST_LOG_STEP,
  draw: (eta, _, __, random) => Number(random.uniform() * (1 + exp(-eta)) < 1),
});
