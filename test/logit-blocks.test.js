// Pairs, covariates, a factor and the membership model, against a likelihood that is written out plainly.
import { describe, expect, test } from 'vitest';
import { classMixture } from '../src/methods/latent-classes/mixture.js';
import { coarseFactor } from '../src/mixture/factor.js';
import { fitMixture } from '../src/mixture/fit.js';
import { countParameters, freeDirections, layoutOf } from '../src/mixture/layout.js';
import { sampleMixture } from '../src/mixture/likelihood-ratio.js';
import { rowScores } from '../src/mixture/inference.js';
import { bindMixture } from '../src/mixture/steps.js';
import { withScope } from '../src/runtime/memory.js';
import { Random } from '../src/runtime/random.js';
import { expectClose } from './support/checks.js';
import { generator, mean, sd, sum, times } from './support/plain.js';

const COLUMNS = [
  { kind: 'binary', levels: [0, 1] },
  { kind: 'ordinal', levels: [0, 1, 2, 3] },
  { kind: 'nominal', levels: [0, 1, 2] },
  { kind: 'binary', levels: [0, 1] },
  { kind: 'nominal', levels: [0, 1, 2] },
];
const contrasts = ({ kind, levels: { length } }, level) =>
  kind === 'ordinal' ? [level - (length - 1) / 2] : times(length - 1, (j) => (level === j + 1) - 1 / length);
const inner = (a, b) => sum(a.map((each, j) => each * b[j]));
const normalized = (odds) => odds.map((each) => each / sum(odds));

function plainLikelihood(data, mixture, values, row) {
  const { membership, blocks } = layoutOf(mixture);
  const read = (parameter, c = 0) =>
    parameter ? times(parameter.size, (j) => values[parameter.at[c] + j * parameter.stride]) : [];
  const x = (data.covariates ?? []).map((term) => term[row]);
  const predictors = data.predictors?.map((term) => term[row]);
  const priors =
    predictors && !Number.isNaN(predictors[0])
      ? normalized(
          times(mixture.k, (c) => Math.exp(inner([1, ...predictors], read(membership.coefficient, c)))),
        )
      : times(mixture.k, (c) => read(membership.share, c)[0]);

  const blockProbability = ({ indicators, free }, parameters, c, z) => {
    const [a, b] = indicators.map((j, place) => {
      const named = (name) => read(parameters[place ? `second ${name}` : name], c);
      const answer = data.indicators[j].values[row];
      return COLUMNS[j].levels.map((level) => {
        const u = contrasts(COLUMNS[j], level);
        const tilt =
          inner(
            named('effect'),
            u.flatMap((each) => x.map((term) => each * term)),
          ) +
          z * inner(named('loading'), u);
        return {
          u: free ? contrasts({ ...COLUMNS[j], kind: 'nominal' }, level) : u,
          odds: named('probability')[level] * Math.exp(tilt),
          fits: Number.isNaN(answer) || answer === level,
        };
      });
    });
    const cells = a.flatMap((first) =>
      (b ?? [{ u: [], odds: 1, fits: true }]).map((second) => {
        const products = first.u.flatMap((each) => second.u.map((other) => each * other));
        const odds = first.odds * second.odds * Math.exp(inner(products, read(parameters.association)));
        return { odds, fits: first.fits && second.fits };
      }),
    );
    return sum(cells.map(({ odds, fits }) => odds * fits)) / sum(cells.map(({ odds }) => odds));
  };
  const { nodes, weights } = mixture.factors?.[0] ?? { nodes: [0], weights: [1] };
  const given = (c, z) =>
    mixture.blocks.reduce((product, spec, at) => product * blockProbability(spec, blocks[at], c, z), 1);
  return sum(
    priors.map(
      (prior, c) =>
        prior *
        inner(
          weights,
          nodes.map((z) => given(c, z)),
        ),
    ),
  );
}

const PAIRS = [
  { pair: [0, 3], free: false },
  { pair: [1, 2], free: false },
];
const CASES = {
  pairs: { k: 2, pairs: PAIRS },
  'a pair of nominal items': { k: 3, pairs: [{ pair: [2, 4], free: false }] },
  'a free pair with an ordinal item': { k: 2, pairs: [{ pair: [1, 4], free: true }], covariateCount: 2 },
  covariates: { k: 3, covariateCount: 2 },
  'a factor': { k: 1, factors: [coarseFactor()] },
  membership: { k: 3, membership: { terms: 2, incomplete: false } },
  'all together': {
    k: 2,
    pairs: PAIRS,
    covariateCount: 2,
    factors: [coarseFactor()],
    membership: { terms: 2, incomplete: true },
  },
};

/** Random values, and data that are drawn from them. A `coarse` design has few patterns of covariates. */
function simulated(name, rows, coarse) {
  const { uniform, normal } = generator(`${name} ${coarse}`);
  const mixture = classMixture(COLUMNS, { covariance: null, degrees: null, ...CASES[name] });
  const layout = layoutOf(mixture);
  const values = new Float64Array(layout.size).map(() => 0.5 * normal());
  for (const block of [layout.membership, ...layout.blocks]) {
    for (const [key, { at, size, stride }] of Object.entries(block)) {
      const lists = key === 'share' ? [at] : at.map((first) => times(size, (j) => first + j * stride));
      if (!/share|probability/.test(key)) continue;
      for (const list of lists)
        normalized(list.map(() => 0.1 + uniform() ** 2)).forEach((p, j) => (values[list[j]] = p));
    }
  }
  const column = (draw) => Float64Array.from(times(rows, draw));
  const terms = () => [
    column(() => (uniform() < 0.5) - 0.5),
    column(() => (coarse ? Number(uniform() < 0.3) : normal())),
  ];
  const lacking = (term) =>
    term.map((value, row) => (mixture.membership.incomplete && row % 9 === 0 ? NaN : value));
  const like = {
    indicators: COLUMNS.map(() => ({ values: column(() => (uniform() < 0.15 ? NaN : 0)) })),
    weights: column(() => 1),
    covariates: mixture.covariateCount && terms(),
    predictors: mixture.membership && terms().map(lacking),
  };
  return {
    mixture,
    values,
    data: sampleMixture(like, { mixture, estimates: { values } }, new Random(1, name)),
  };
}

describe.each(Object.keys(CASES))('%s', (name) => {
  test.each([true, false])(
    'has the plain likelihood, whether or not rows share their covariates (%s)',
    (coarse) => {
      const { mixture, values, data } = simulated(name, coarse ? 700 : 60, coarse);
      const found = withScope((scope) => {
        const steps = bindMixture(scope, data, mixture);
        steps.eStep({ values });
        return Array.from(steps.rowLogLikelihoods().subarray(0, 60));
      });
      expectClose(
        found,
        times(60, (row) => Math.log(plainLikelihood(data, mixture, values, row))),
        1e-10,
      );
    },
  );

  test.each([true, false])('has an exact gradient, and an M-step that never loses (priors: %s)', (priors) => {
    const { mixture, values, data } = simulated(name, 300, priors);
    const directions = freeDirections(mixture, values);
    expect(directions.length).toBe(countParameters(mixture));
    withScope((scope) => {
      const steps = bindMixture(scope, data, { ...mixture, priors });
      const at = ({ at: positions, by }, step) =>
        steps.eStep({ values: values.map((value, j) => value + step * (by[positions.indexOf(j)] ?? 0)) });
      const slopes = directions.map((direction) => (at(direction, 1e-5) - at(direction, -1e-5)) / 2e-5);
      steps.eStep({ values });
      const gradient = steps.gradient(values);
      expectClose(
        directions.map(({ at: positions, by }) =>
          inner(
            positions.map((j) => gradient[j]),
            by,
          ),
        ),
        slopes,
        1e-6,
      );
      let estimates = steps.initial();
      steps.eStep(
        estimates,
        new Int32Array(300).map((_, row) => row % mixture.k),
      );
      let latest = -Infinity;
      for (let step = 0; step < 25; step++) {
        estimates = steps.mStep(estimates);
        const next = steps.eStep(estimates);
        expect(next).toBeGreaterThan(latest - 1e-9);
        latest = next;
      }
    });
  });

  test('draws from the model that it fits', () => {
    const { mixture, values, data } = simulated(name, 2000, true);
    for (const scores of rowScores({ data, mixture, values }, freeDirections(mixture, values)))
      expect(Math.abs(mean(Array.from(scores))) / (sd(Array.from(scores)) / Math.sqrt(2000))).toBeLessThan(4);
  });
});

test('an answer that no one gives at one level of a covariate converges quickly to its supremum', () => {
  // 30 of 100 in one group, and none of 100 in the other.
  const group = Float64Array.from(times(200, (row) => (row < 100) - 0.5));
  const indicators = [{ values: group.map((_, row) => Number(row < 30)) }];
  const fit = fitMixture({
    data: { indicators, weights: group.map(() => 1), covariates: [group] },
    mixture: classMixture([COLUMNS[0]], { k: 1, covariance: null, degrees: null, covariateCount: 1 }),
    settings: { starts: 1, seed: 1, maxIterations: 100, tolerance: 1e-9 },
  });
  expect(fit.converged).toBe(true);
  expectClose(fit.logLikelihood, 30 * Math.log(0.3) + 70 * Math.log(0.7), 1e-6);
});
