// The blocks of ordinal and bounded responses, and of discrete ones with random effects, against likelihoods that are
// written out plainly.
import { describe, expect, test } from 'vitest';
import { plainResponse } from '../src/longitudinal/form.js';
import { freeDirections, layoutOf } from '../src/mixture/layout.js';
import { bindMixture } from '../src/mixture/steps.js';
import { responseBlock } from '../src/mixture/trajectory/model.js';
import { withScope } from '../src/runtime/memory.js';
import { logGamma, logNormalCdf } from '../src/statistics/distributions.js';
import { expectClose } from './support/checks.js';
import { generator, sum, times } from './support/plain.js';

const SUBJECTS = 6;
const normalCdf = (z) => (Number.isFinite(z) ? Math.exp(logNormalCdf(z)) : Number(z > 0));
const poisson = (y, eta) => Math.exp(y * eta - Math.exp(eta) - logGamma(y + 1));
const FAMILIES = {
  binary: { values: 2, probability: (y, eta) => 1 / (1 + Math.exp(y ? -eta : eta)) },
  poisson: { values: 6, probability: poisson },
  'zero-inflated-poisson': {
    values: 4,
    probability(y, eta, { dispersion }) {
      const extra = 1 / (1 + Math.exp(-dispersion[0]));
      return extra * (y === 0) + (1 - extra) * poisson(y, eta);
    },
  },
  ordinal: {
    values: 4,
    response: { grades: 4 },
    link: [0.7, 1.9],
    probability(y, eta, { link }) {
      const cuts = [-Infinity, 0, ...link, Infinity];
      return normalCdf(cuts[y + 1] - eta) - normalCdf(cuts[y] - eta);
    },
  },
  bounded: { values: 21, response: { floor: 0, ceiling: 20, center: 11, scale: 5 }, link: [1.7, 0.6] },
};
const EFFECTS = { none: 0, intercept: 1, slope: 2, quadratic: 3 };

/** Two classes with random values, and random visits. */
function example(family, random) {
  const { uniform, normal } = generator(`${family} ${random}`);
  const { values: most, response, link = [] } = FAMILIES[family];
  const mixture = {
    k: 2,
    degrees: null,
    time: { center: 0, scale: 1 },
    basis: { degree: 2, knots: [] },
    covariates: [],
    blocks: [responseBlock({ ...plainResponse(family), ...response }, 0)],
    random,
    classVariances: 'effects',
  };
  const layout = layoutOf(mixture);
  const [block] = layout.blocks;
  const values = new Float64Array(layout.size).map(() => 0.3 * normal());
  values.set([0.3, 0.7]);
  values.set(link, block.link.at[0]);
  for (const at of block.effects.at)
    for (const diagonal of [0, 2, 5].slice(0, EFFECTS[random])) values[at + diagonal] = 0.4 + 0.3 * uniform();
  if (random === 'intercept') for (const at of block.effects.at) values.fill(0, at + 1, at + 3);
  // The first subject has enough visits for the kernel to take logs on the way.
  const starts = Int32Array.from(times(SUBJECTS + 1, (at) => (at > 0 ? 11 + 3 * at : 0)));
  const column = (make) => Float64Array.from(times(starts[SUBJECTS], make));
  const visits = {
    starts,
    times: column(() => 2 * uniform() - 1),
    values: column(() => Math.floor(most * uniform())),
    covariates: [],
  };
  const data = { indicators: [visits], weights: Float64Array.from(times(SUBJECTS, () => 0.5 + uniform())) };
  return { data, mixture, values };
}

/** By Simpson's rule. */
function integral(f, from, to) {
  const weight = (at) => (at % 400 === 0 ? 1 : 2 + 2 * (at % 2));
  return (sum(times(401, (at) => weight(at) * f(from + ((to - from) * at) / 400))) * (to - from)) / 1200;
}

/** The density of a score whose link, scaled to ∓1 at 6 and 16, is normal about eta. */
function boundedDensity({ link: [a, b], dispersion }) {
  const slope = (y) => ((y + 0.5) / 21) ** (a - 1) * (1 - (y + 0.5) / 21) ** (b - 1);
  const half = integral(slope, 6, 16) / 2;
  const links = times(21, (y) => integral(slope, 6, y) / half - 1);
  const variance = Math.exp(dispersion[0]);
  return (y, eta) =>
    (Math.exp(-((links[y] - eta) ** 2) / 2 / variance) / Math.sqrt(2 * Math.PI * variance)) *
    (slope(y) / half);
}

function plainLogLikelihood(family, { data, mixture, values }) {
  const q = EFFECTS[mixture.random];
  const [{ starts, times: when, values: seen }] = data.indicators;
  const step = [1, 0.2, 0.3, 0.45][q];
  const axis = times(2 * Math.ceil(5 / step) + 1, (at) => (at - Math.ceil(5 / step)) * step);
  const points = times(q, () => axis).reduce(
    (all, next) => all.flatMap((z) => next.map((x) => [...z, x])),
    [[]],
  );
  const byClass = times(2, (c) => {
    const own = Object.fromEntries(
      Object.entries(layoutOf(mixture).blocks[0]).map(([name, { at, size }]) => [
        name,
        [...values.slice(at[c], at[c] + size)],
      ]),
    );
    const density =
      family === 'bounded' ? boundedDensity(own) : (y, eta) => FAMILIES[family].probability(y, eta, own);
    const totals = new Array(SUBJECTS).fill(0);
    for (const z of points) {
      const mass = z.reduce(
        (product, x) => (product * step * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI),
        1,
      );
      const effect = (j) => (j < q ? sum(times(j + 1, (d) => own.effects[(j * (j + 1)) / 2 + d] * z[d])) : 0);
      const [a, b, bend] = own.curve.map((coefficient, j) => coefficient + effect(j));
      for (let subject = 0; subject < SUBJECTS; subject++) {
        let product = mass;
        for (let v = starts[subject]; v < starts[subject + 1]; v++)
          product *= density(seen[v], a + b * when[v] + bend * when[v] ** 2);
        totals[subject] += product;
      }
    }
    return totals;
  });
  return sum(
    [...data.weights].map((weight, at) => weight * Math.log(0.3 * byClass[0][at] + 0.7 * byClass[1][at])),
  );
}

describe.each([
  ...Object.keys(FAMILIES).flatMap((family) => ['intercept', 'slope'].map((random) => [family, random])),
  ['ordinal', 'none'],
  ['bounded', 'none'],
  ['binary', 'quadratic'],
])('a %s response with the random effects %s', (family, random) => {
  const found = example(family, random);
  const { data, mixture, values } = found;
  const withSteps = (work) => withScope((scope) => work(bindMixture(scope, data, mixture)));

  test('has the plain likelihood', () => {
    expectClose(
      withSteps((steps) => steps.eStep({ values })),
      plainLogLikelihood(family, found),
      1e-6,
    );
  });

  test('has its gradient, and an M-step that gains', () => {
    withSteps((steps) => {
      let before = steps.eStep({ values });
      const gradient = steps.gradient(values);
      for (const { at, by } of freeDirections(mixture, values)) {
        const moved = (step) => {
          const beside = values.slice();
          at.forEach((position, j) => (beside[position] += step * by[j]));
          return steps.eStep({ values: beside });
        };
        const slope = sum(at.map((position, j) => gradient[position] * by[j]));
        expectClose(slope, (moved(1e-5) - moved(-1e-5)) / 2e-5, 1e-3);
      }
      let estimates = { values };
      steps.eStep(estimates);
      for (let step = 0; step < 3; step++) {
        estimates = steps.mStep(estimates);
        const after = steps.eStep(estimates);
        expect(after).toBeGreaterThan(before);
        before = after;
      }
    });
  });
});
