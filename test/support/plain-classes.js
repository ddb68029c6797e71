// A latent class likelihood from the parameters that a result reports, one subject and one column at a time.
import { invert, sum, times } from './plain.js';

/** By Stirling's series, after a shift. */
function logGamma(x) {
  let shift = 1;
  for (; x < 20; x++) shift *= x;
  return (
    (x - 0.5) * Math.log(x) -
    x +
    Math.log(2 * Math.PI) / 2 +
    1 / (12 * x) -
    1 / (360 * x ** 3) +
    1 / (1260 * x ** 5) -
    Math.log(shift)
  );
}

const normal = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

export function below(z) {
  let [term, total] = [z, z];
  for (let odd = 3; Math.abs(term) > 1e-17; odd += 2) total += term *= (z * z) / odd;
  return 0.5 + normal(z) * total;
}

export function countChance(y, mean, dispersion = 0, zeros = 0) {
  const r = 1 / dispersion;
  const own = dispersion
    ? logGamma(y + r) - logGamma(r) + r * Math.log(r / (r + mean)) + y * Math.log(mean / (r + mean))
    : y * Math.log(mean) - mean;
  return (y === 0 ? zeros : 0) + (1 - zeros) * Math.exp(own - logGamma(y + 1));
}

export function jointDensity(deviations, covariance, degrees) {
  const p = deviations.length;
  if (p === 0) return 1;
  const { inverse, determinant } = invert(covariance);
  const logDeterminant = Math.log(determinant);
  const q = sum(deviations.flatMap((a, i) => deviations.map((b, j) => a * b * inverse[i][j])));
  if (degrees === null) return Math.exp(-(q + logDeterminant + p * Math.log(2 * Math.PI)) / 2);
  const constant =
    logGamma((degrees + p) / 2) - logGamma(degrees / 2) - (p / 2) * Math.log(degrees * Math.PI);
  return Math.exp(constant - logDeterminant / 2) * (1 + q / degrees) ** (-(degrees + p) / 2);
}

/** Per row and class: the class's share times the density of what is observed. */
export function plainClassRows({ k, variables, kinds, parameters, covariances, model }, rows) {
  const rowOf = (name, parameter, level = null) =>
    parameters.find((row) => row.column === name && row.parameter === parameter && row.level === level);
  const joint = variables.filter((_, j) => kinds[j] === 'continuous');
  return rows.map((row) =>
    times(k, (c) => {
      const of = (...names) => rowOf(...names)?.estimates[c];
      const isLogged = (name) => rowOf(name, 'mean').transform === 'log';
      const alone = variables.map((name, j) => {
        const value = row[name];
        if (value === null) return 1;
        if (kinds[j] === 'continuous') return isLogged(name) ? 1 / value : 1;
        if (kinds[j] !== 'censored')
          return (
            of(name, 'probability', value) ??
            countChance(value, of(name, 'mean'), of(name, 'dispersion'), of(name, 'extra zeros'))
          );
        const z = (Number(String(value).replace(/[<>]/, '')) - of(name, 'mean')) / of(name, 'sd');
        return typeof value === 'number' ? normal(z) / of(name, 'sd') : below(value[0] === '<' ? z : -z);
      });
      const seen = [...joint.keys()].filter((j) => row[joint[j]] !== null);
      const deviations = seen
        .map((j) => joint[j])
        .map((name) => (isLogged(name) ? Math.log(row[name]) : row[name]) - of(name, 'mean'));
      const covariance = seen.map((i) => seen.map((j) => covariances[c][i][j]));
      return alone.reduce(
        (a, b) => a * b,
        of(null, 'share') * jointDensity(deviations, covariance, model.degrees),
      );
    }),
  );
}

export const plainClassLikelihood = (result, rows) =>
  sum(plainClassRows(result, rows).map((row) => Math.log(sum(row))));
