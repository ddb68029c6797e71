// A Poisson count at each visit, with a log link, and perhaps a probability of an extra zero in each class.
import { summarize } from '../../data/variable.js';
import { exp, log } from '../../runtime/elementary.js';
import { logGamma } from '../../statistics/distributions.js';
import { separately } from '../parameters.js';
import { type GlmFamily, LONGEST_LOG_STEP } from '../trajectory/family.js';
import { glmTrajectory } from '../trajectory/glm.js';
import { sumOverVisits } from '../trajectory/rows.js';

const LEAST_PROBABILITY = 1e-10;
// Log odds beyond this are on their bound.
const FURTHEST_LOG_ODDS = 9;

const probability = (logOdds: number) => 1 / (1 + exp(-Math.max(-30, Math.min(30, logOdds))));

const poisson: GlmFamily = {
  densities: ({ kernels }, common) => kernels.poissonDensities(...common),
  constant: (input) => -sumOverVisits(input, (count) => (count > 1 ? logGamma(count + 1) : 0)),
  firstLevel: (counts) => log(0.01 + (summarize(counts).mean || 0)),
  code: 2,
  longestStep: LONGEST_LOG_STEP,
  draw: (eta, _, __, random) => random.poisson(exp(Math.min(30, eta))),
};

export const poissonTrajectory = glmTrajectory(poisson);

export const inflatedPoissonTrajectory = glmTrajectory({
  ...poisson,
  densities({ kernels }, common, probabilities) {
    kernels.poissonDensities(...common);
    kernels.addExtraZeros(...common, probabilities);
  },
  dispersion: {
    declare: () => ({
      classes: 'varying',
      constraint: separately((logOdds) => Number(Math.abs(logOdds) <= FURTHEST_LOG_ODDS)),
    }),
    forKernel: probability,
    mStep({ at }, extraZeros, visits, next) {
      extraZeros.forEach((zeros, c) => {
        const share = Math.max(LEAST_PROBABILITY, Math.min(1 - LEAST_PROBABILITY, zeros / visits[c] || 0));
        next[at[c]] = log(share / (1 - share));
      });
    },
    slope: (logOdds, extraZeros, visits) => extraZeros - probability(logOdds) * visits,
  },
  draw: (eta, logOdds, response, random) =>
    random.uniform() < probability(logOdds) ? 0 : poisson.draw(eta, logOdds, response, random),
});
