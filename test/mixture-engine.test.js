// The engine, with a kind of mixture that Lacuna does not have: two coins, each tossed twenty times.
import { expect, test } from 'vitest';
import { runEm } from '../src/mixture/em.js';
import { posteriorEntropy, evidenceOf } from '../src/mixture/criteria.js';
import { onLogitScale } from '../src/mixture/estimator.js';
import { raceStarts, partitionByLevel, stepFrom } from '../src/mixture/starts.js';
import { expectClose } from './support/checks.js';
import { sum, times } from './support/plain.js';

const TOSSES = 20;
const TRUTH = { share: 0.3, low: 0.4, high: 0.55 };
const heads = Float64Array.from(times(TOSSES + 1, (count) => count));
const ways = (count) => (count === 0 ? 1 : (ways(count - 1) * (TOSSES - count + 1)) / count);
const joint = ({ share, low, high }, count) =>
  [
    [share, low],
    [1 - share, high],
  ].map(([weight, chance]) => weight * ways(count) * chance ** count * (1 - chance) ** (TOSSES - count));
// The weights are the model's own probabilities, so the maximum likelihood estimate is the truth.
const weights = heads.map((count) => 1000 * sum(joint(TRUTH, count)));

function coins() {
  let inLow;
  return {
    eStep(state, start) {
      inLow = heads.map((count) =>
        start ? 1 - start[count] : joint(state, count)[0] / sum(joint(state, count)),
      );
      return sum(weights.map((weight, count) => weight * Math.log(sum(joint(state, count)))));
    },
    mStep() {
      const total = (term) => sum(weights.map((weight, count) => weight * term(count, inLow[count])));
      const mass = total((_, low) => low);
      return {
        share: mass / 1000,
        low: total((count, low) => count * low) / (TOSSES * mass),
        high: total((count, low) => count * (1 - low)) / (TOSSES * (1000 - mass)),
      };
    },
    combine: (path, mix) =>
      Object.fromEntries(
        Object.keys(TRUTH).map((name) => [name, onLogitScale(mix)(...path.map((state) => state[name]))]),
      ),
  };
}

const ALIKE = { share: 0.5, low: 0.5, high: 0.5 };

test('the best of several starts reaches the maximum', () => {
  const estimator = coins();
  const starts = [undefined, partitionByLevel(heads, weights, 2)].map((labels) =>
    stepFrom(estimator, ALIKE, labels),
  );
  const { estimates: mixture, converged } = raceStarts(estimator, starts, {
    maxIterations: 2000,
    gain: 1e-12,
  });
  expect(converged).toBe(true);
  expectClose(Object.values(mixture), Object.values(TRUTH), 1e-4);
});

test('extrapolation gets further than plain EM in as many steps', () => {
  const estimator = coins();
  const { estimates: start } = stepFrom(estimator, ALIKE, partitionByLevel(heads, weights, 2));
  const fast = runEm(estimator, start, { maxIterations: 40, gain: 0 });
  const slow = times(fast.iterations, () => 0).reduce(
    (state) => (estimator.eStep(state), estimator.mStep()),
    start,
  );
  expect(fast.logLikelihood).toBeGreaterThan(estimator.eStep(slow));
});

test('a run is given up, unconverged, only if its goal is out of reach', () => {
  const estimator = coins();
  const { estimates: start } = stepFrom(estimator, ALIKE, partitionByLevel(heads, weights, 2));
  const top = estimator.eStep(TRUTH);
  const toward = (logLikelihood) =>
    runEm(estimator, start, { maxIterations: 2000, gain: 1e-12, goal: { logLikelihood, gain: 1 } });
  const [hopeless, hopeful] = [toward(top + 100), toward(top - 5)];
  expect([hopeless.converged, hopeful.converged]).toEqual([false, true]);
  expect(hopeless.iterations).toBeLessThan(hopeful.iterations / 2);
  expectClose(hopeful.logLikelihood, top, 1e-9);
});

test('the criteria are those of a calculation by hand', () => {
  const entropy = posteriorEntropy(Float64Array.of(0.5, 0.5, 1, 0), Float64Array.of(3, 97));
  const { bic, aic, icl } = evidenceOf(
    { k: 2, estimates: {}, logLikelihood: -50, parameterCount: 3, entropy },
    100,
    -60,
  );
  expectClose([entropy, bic, aic, icl], [3 * Math.LN2, -113.81551, -106, -117.97439]);
});
