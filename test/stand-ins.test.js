// The M-step of a growth mixture with axes works on a few stand-ins per class. Its sums must be those of all components.
import { expect, test } from 'vitest';
import { layoutOf } from '../src/mixture/trajectory/model.js';
import { growthEstimator } from '../src/cluster/growth/estimator.js';
import { plainResponse } from '../src/longitudinal/form.js';
import { withScope } from '../src/runtime/memory.js';
import { expectClose } from './support/checks.js';
import { generator, times } from './support/plain.js';

const AXES = [
  { steps: [-1.2, 0.1, 0.9, 3], shares: [0.3, 0.4, 0.25, 0.05] },
  { steps: [-2, -0.5, 0.4, 1, 2.5], shares: [0.1, 0.3, 0.3, 0.2, 0.1] },
];
const [SUBJECTS, VISITS] = [30, 5];
const draws = (seed, count) => Float64Array.from(generator(seed).matrix(count, 1).flat());
const course = {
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
  'with %d axes, tails %s and class variances %s, the gradient is that of the likelihood, and EM climbs',
  (axes, degrees, classVariances) => {
    const design = {
      ...{ k: 3, degrees, classVariances, axes: AXES.slice(0, axes), random: 'slope', covariates: [] },
      time: { center: 0, scale: 1 },
      shape: { degree: 2, knots: [] },
      responses: [plainResponse('normal')],
    };
    const values = draws(2, layoutOf(design).length).map((value) => 0.3 * value);
    withScope((scope) => {
      const estimator = growthEstimator(
        scope,
        { courses: [course], weights: new Float64Array(SUBJECTS).fill(1) },
        design,
      );
      const moved = (at, by) => estimator.eStep({ values: values.with(at, values[at] + by) });
      const slopes = Array.from(values, (_, at) => (moved(at, 1e-5) - moved(at, -1e-5)) / 2e-5);
      const height = estimator.eStep({ values });
      expectClose(Array.from(estimator.gradient({ values })), slopes, 1e-6);
      expect(estimator.eStep(estimator.mStep({ values }))).toBeGreaterThan(height);
    });
  },
);
