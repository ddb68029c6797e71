import { test } from 'vitest';
import { classMoments, residualCorrelations } from '../src/methods/latent-classes/within-classes.js';
import { Random } from '../src/runtime/random.js';
import { expectClose } from './support/checks.js';

const sum = (values) => values.reduce((total, each) => total + each, 0);

test.each([9, 64, 201])(
  'correlations within classes are those of a plain calculation, on %i rows',
  (rows) => {
    const random = new Random(rows, 'test');
    const column = (draw) => Float64Array.from({ length: rows }, (_, row) => draw(row));
    const weights = column(() => 0.5 + random.uniform());
    const first = column(() => random.uniform());
    const posterior = [
      first,
      first.map((share) => (1 - share) / 4),
      first.map((share) => (3 * (1 - share)) / 4),
    ];
    const a = column((row) => (row % 7 === 0 ? NaN : 5 * first[row] + random.normal()));
    const b = column((row) => (row % 5 === 1 ? NaN : (a[row] || 0) + random.normal()));

    const observed = (...columns) =>
      [...weights.keys()].filter((row) => columns.every((x) => !Number.isNaN(x[row])));
    const mean = (x, shares) =>
      sum(observed(x).map((row) => weights[row] * shares[row] * x[row])) /
      sum(observed(x).map((row) => weights[row] * shares[row]));
    const product = (x, y, row) =>
      sum(posterior.map((p) => p[row] * (x[row] - mean(x, p)) * (y[row] - mean(y, p))));
    const total = (x, y, power) =>
      sum(observed(x, y).map((row) => weights[row] * product(x, y, row) ** power));
    const covariance = (x, y) => total(x, y, 1) / total(x, y, 0);

    const memberships = { weights, posterior };
    const features = [a, b].map((values) => classMoments(values, memberships));
    const [{ correlation, statistic }] = residualCorrelations(features, [[0, 1]], memberships);
    expectClose(
      correlation,
      Math.min(1, covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b))),
      1e-12,
    );
    expectClose(statistic, total(a, b, 1) ** 2 / total(a, b, 2), 1e-12);
  },
);
