// A normal value at each visit, of which those at a floor or a ceiling may lie beyond it.
import { exp, log } from '../../runtime/elementary.js';
import { glmTrajectory } from '../trajectory/glm.js';
import { toWorking } from '../trajectory/model.js';
import { logVarianceParameter, setLogVariances, sumOverVisits } from '../trajectory/rows.js';

export const censoredTrajectory = glmTrajectory({
  densities({ kernels }, common, sds, response) {
    const [low, high] = [response.floor, response.ceiling].map((limit) => toWorking(response, limit ?? NaN));
    kernels.censoredDensities(...common, sds, low, high);
  },
  // The densities of exact values change with the unit, and the probabilities of the limits do not.
  constant(input) {
    const { floor, ceiling, scale } = input.spec.response;
    return (
      -log(scale) * sumOverVisits(input, (y) => Number(y > (floor ?? -Infinity) && y < (ceiling ?? Infinity)))
    );
  },
  longestStep: Infinity,
  dispersion: {
    declare: logVarianceParameter,
    forKernel: (logVariance) => exp(logVariance / 2),
    mStep: setLogVariances,
    slope: (logVariance, squares, visits) => (squares * exp(-logVariance) - visits) / 2,
  },
  draw(eta, logVariance, { center, scale, floor, ceiling }, random) {
    const value = center + scale * (eta + exp(logVariance / 2) * random.normal());
    return Math.max(floor ?? -Infinity, Math.min(ceiling ?? Infinity, value));
  },
});
