// Cohorts whose subjects have levels and slopes of their own, written apart from the product's generator.
import { draws, times } from './draws.js';

/** Each has a mean of 0 and a variance of 1. */
export const SPREADS = {
  normal: ({ normal }) => normal(),
  gamma: ({ gamma }) => (gamma(3) - 3) / Math.sqrt(3),
  exponential: ({ gamma }) => gamma(1) - 1,
  'log-normal': ({ normal }) => (Math.exp(0.7 * normal()) - 1.2776) / 1.0159,
  'heavy tails': ({ normal, gamma }) => normal() / Math.sqrt(gamma(2.5) / 1.5),
};

/** −2 log density, less a constant, of residuals under the true covariance, by Gaussian elimination. */
function distance(residuals, covariance) {
  const rows = covariance.map((row, i) => [...row, residuals[i]]);
  return rows.reduce((sum, row, i) => {
    for (const later of rows.slice(i + 1)) {
      const factor = later[i] / row[i];
      row.forEach((value, j) => (later[j] -= factor * value));
    }
    return sum + row.at(-1) ** 2 / row[i];
  }, 0);
}

/** `oracle` holds the labels that the true curves, shares and covariance give. */
export function cohort(seed, k) {
  const random = draws(`cohort ${seed} ${k}`);
  const { uniform, between, whole, normal, logBetween } = random;
  const names = Object.keys(SPREADS);
  // Half of the cohorts with classes have normal effects.
  const spread = k > 1 && uniform() < 0.4 ? 'normal' : names[whole(0, names.length - 1)];
  const [staggered, dropout, skewedSlopes] = [uniform() < 0.35, uniform() < 0.5, uniform() < 0.6];
  const [subjects, waves] = [logBetween(k === 1 ? 150 : 300, 2000), whole(4, 10)];
  const [level, slope, noise, lean] = [between(3, 10), between(1, 10), between(2, 6), between(-0.5, 0.5)];
  const signs = times(2, () => (uniform() < 0.7 ? 1 : -1));
  const reach = between(0.6, 2) * Math.hypot(level, noise);
  const curves = times(k, () => [
    100 + reach * normal(),
    2 * reach * normal(),
    2 * reach * normal() * (uniform() < 0.7),
  ]);
  const weights = times(k, () => between(1, 3.5));
  const heightOf = ([a, b, c], u) => a + b * u + c * u * (1 - u) * 2;
  const data = { id: [], time: [], response: [] };
  const [truth, oracle] = [[], []];
  for (let id = 0; id < subjects; id++) {
    let left = uniform() * weights.reduce((sum, weight) => sum + weight);
    const group = weights.findIndex((weight) => (left -= weight) < 0);
    const first = signs[0] * SPREADS[spread](random);
    const second = skewedSlopes ? signs[1] * SPREADS[spread](random) : normal();
    const effects = [level * first, slope * (lean * first + Math.sqrt(1 - lean * lean) * second)];
    const [entry, span] = staggered ? [between(0, 0.5), 0.5] : [0, 1];
    const [moments, values] = [[], []];
    for (let wave = 0; wave < waves; wave++) {
      const u = entry + (span * (wave + (wave > 0 ? between(-0.2, 0.2) : 0))) / (waves - 1);
      const residual = effects[0] + effects[1] * u + noise * normal();
      if (wave === 0 || uniform() > 0.1)
        [moments[moments.length], values[values.length]] = [u, heightOf(curves[group], u) + residual];
      // Those who were high when last seen leave sooner.
      if (dropout && uniform() < (values.at(-1) > 100 ? 0.9 : 0.4) / waves) break;
    }
    moments.forEach((u, at) => {
      data.id.push(id);
      data.time.push(staggered ? 60 + 20 * u : 10 * u);
      data.response.push(values[at]);
    });
    const covariance = moments.map((u, i) =>
      moments.map(
        (v, j) => level ** 2 + lean * level * slope * (u + v) + slope ** 2 * u * v + (i === j) * noise ** 2,
      ),
    );
    const scores = curves.map(
      (curve, c) =>
        2 * Math.log(weights[c]) -
        distance(
          moments.map((u, at) => values[at] - heightOf(curve, u)),
          covariance,
        ),
    );
    truth.push(group);
    oracle.push(scores.indexOf(Math.max(...scores)));
  }
  const about = `seed ${seed}, ${subjects} subjects, ${waves} waves, ${spread}${staggered ? ', staggered' : ''}${dropout ? ', dropout' : ''}`;
  return { data, truth, oracle, spread, staggered, dropout, about };
}
