// The M-step of a growth mixture with factors works on a few support points per class. Its sums must be those of all components.
import { expect, test } from 'vitest';
import { plainResponse } from '../src/longitudinal/form.js';
import { layoutOf } from '../src/mixture/layout.js';
import { bindMixture } from '../src/mixture/steps.js';
import { responseBlock } from '../src/mixture/trajectory/model.js';
import { withScope } from '../src/runtime/memory.js';
import { expectClose } from './support/checks.js';
import { generator, times } from './support/plain.js';

const FACTORS = [
  { nodes: [-1.2, 0.1, 0.9, 3], weights: [0.3, 0.4, 0.25, 0.05] },
  { nodes: [-2, -0.5, 0.4, 1, 2.5], weights: [0.1, 0.3, 0.3, 0.2, 0.1] },
];
const [SUBJECTS, VISITS] = [30, 5];
const draws = (seed, count) => Float64Array.from(generator(seed).matrix(count, 1).flat());
const visits = {
  starts: Int32Array.from(times(SUBJECTS + 1, (subject) => subject * VISITS)),
  times: Float64Array.from(times(SUBJECTS * VISITS, (visit) => (visit % VISITS) / 2 - 1)),
  values: draws(1, SUBJECTS * VISITS),
  covariates: [],
};

test.each([
  [1, null, 'none'],
  [1, 5, 'both'],
  [2, null, 'both'],
  [2, 5, 'none'],
])(
  'with %d factors, tails %s and class variances %s, the gradient is that of the likelihood, and EM raises it',
  (factors, degrees, classVariances) => {
    const mixture = {
      k: 3,
      degrees,
      classVariances,
      factors: FACTORS.slice(0, factors),
      random: 'slope',
      covariates: [],
      time: { center: 0, scale: 1 },
      basis: { degree: 2, knots: [] },
      blocks: [responseBlock(plainResponse('normal'), 0)],
    };
    const values = draws(2, layoutOf(mixture).size).map((value) => 0.3 * value);
    values.set([0.5, 0.3, 0.2]);
    withScope((scope) => {
      const cohort = { indicators: [visits], weights: new Float64Array(SUBJECTS).fill(1) };
      const steps = bindMixture(scope, cohort, mixture);
      const moved = (at, by) => steps.eStep({ values: values.with(at, values[at] + by) });
      const slopes = Array.from(values, (_, at) => (moved(at, 1e-5) - moved(at, -1e-5)) / 2e-5);
      const logLikelihood = steps.eStep({ values });
      expectClose(Array.from(steps.gradient(values)), slopes, 1e-6);
      expect(steps.eStep(steps.mStep({ values }))).toBeGreaterThan(logLikelihood);
    });
  },
);
