// A growth mixture's likelihood from the parameters that it reports, with whole covariance matrices and no shortcuts.
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** For whole numbers and halves. */
function logGamma(x) {
  let total = x % 1 === 0 ? 0 : Math.log(Math.PI) / 2;
  for (let factor = x - 1; factor > 0; factor--) total += Math.log(factor);
  return total;
}

/** By Simpson's rule. */
function normalShare(z) {
  const heights = Array.from(
    { length: 601 },
    (_, at) => (at % 600 === 0 ? 1 : 2 + 2 * (at % 2)) * Math.exp(-((z - at / 50) ** 2) / 2),
  );
  return z > 0 ? 1 - normalShare(-z) : sum(heights) / 150 / Math.sqrt(2 * Math.PI);
}

/** Normal or t. */
export function logDensity(residuals, covariance, degrees) {
  const rows = covariance.map((row, i) => [...row, residuals[i]]);
  const n = rows.length;
  rows.forEach((row, i) => {
    for (const later of rows.slice(i + 1)) {
      const factor = later[i] / row[i];
      row.forEach((value, j) => (later[j] -= factor * value));
    }
  });
  const distance = sum(rows.map((row, i) => row[n] ** 2 / row[i]));
  const logDeterminant = sum(rows.map((row, i) => Math.log(row[i])));
  if (degrees === null) return -(n * Math.log(2 * Math.PI) + logDeterminant + distance) / 2;
  const front = logGamma((degrees + n) / 2) - logGamma(degrees / 2) - (n / 2) * Math.log(degrees * Math.PI);
  return front - logDeterminant / 2 - ((degrees + n) / 2) * Math.log(1 + distance / degrees);
}

const poisson = (y, eta) => Math.exp(y * eta - Math.exp(eta) - logGamma(y + 1));

function responseDensity(visits, name, { family, floor, ceiling, transform }, value, result) {
  const seen = visits.filter((visit) => visit[name] !== null);
  const times = seen.map(({ time }) => time - result.timeOrigin);
  const etas = seen.map(
    (visit, at) =>
      sum(['intercept', 'time', 'time^2', 'time^3'].map((term, power) => value(term) * times[at] ** power)) +
      sum(result.model.covariates.map((each) => value(each.name) * visit[each.name])),
  );
  const sd = value('residual sd');
  if (family === 'normal') {
    const [level, slope] = [value('intercept sd'), value('slope sd')];
    const covariance = times.map((s, i) =>
      times.map(
        (t, j) =>
          level ** 2 +
          value('correlation') * level * slope * (s + t) +
          slope ** 2 * s * t +
          (i === j) * sd ** 2,
      ),
    );
    const ys = seen.map((visit) => (transform ? Math.log(visit[name]) : visit[name]));
    return (
      logDensity(
        ys.map((y, at) => y - etas[at]),
        covariance,
        result.model.design.degrees,
      ) - (transform ? sum(ys) : 0)
    );
  }
  const chance = (y, eta) => {
    if (family === 'binary') return 1 / (1 + Math.exp(y ? -eta : eta));
    if (family !== 'censored-normal')
      return (y === 0) * value('extra zeros') + (1 - value('extra zeros')) * poisson(y, eta);
    if (y === floor || y === ceiling) return normalShare(((y === floor ? 1 : -1) * (y - eta)) / sd);
    return Math.exp(-(((y - eta) / sd) ** 2) / 2) / sd / Math.sqrt(2 * Math.PI);
  };
  return sum(seen.map((visit, at) => Math.log(chance(visit[name], etas[at]))));
}

/** Per subject, the joint density of each class. For polynomials, numeric covariates and at most a log. */
export function jointDensities(rows, result, parameters = result.parameters) {
  const subjects = result.ids.map((id) => rows.filter((row) => row.id === id));
  return subjects.map((visits) =>
    parameters[0].estimates.map((share, c) => {
      const logs = result.model.responses.map(({ name }, r) => {
        const value = (wanted) =>
          parameters.find((row) => row.column === name && (row.term ?? row.parameter) === wanted)?.estimates[
            c
          ] ?? 0;
        return responseDensity(visits, name, result.model.design.responses[r], value, result);
      });
      return share * Math.exp(sum(logs));
    }),
  );
}

export const plainLogLikelihood = (...input) =>
  sum(jointDensities(...input).map((joint) => Math.log(sum(joint))));
