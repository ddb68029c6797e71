// Short, slow versions written straight from the definitions. They share no code with the library.
import alea from 'seedrandom/lib/alea.js';

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export const sd = (values) => {
  const center = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - center) ** 2)) / (values.length - 1));
};
export const squared = (a, b) => sum(a.map((value, j) => (value - b[j]) ** 2));
export const transpose = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

export function correlation(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return sum(a.map((value, i) => (value - meanA) * (b[i] - meanB))) / (a.length - 1) / sd(a) / sd(b);
}

export function generator(seed) {
  const uniform = alea(`test/${seed}`);
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal, matrix: (rows, columns) => times(rows, () => times(columns, normal)) };
}

export function memberships(rows, centers, fuzziness) {
  return rows.map((row) => {
    const distances = centers.map((center) => squared(row, center));
    return distances.map((own) => 1 / sum(distances.map((other) => (own / other) ** (1 / (fuzziness - 1)))));
  });
}

export function fuzzyIteration(rows, centers, fuzziness) {
  const weights = memberships(rows, centers, fuzziness).map((shares) =>
    shares.map((share) => share ** fuzziness),
  );
  return {
    objective: sum(
      rows.flatMap((row, i) => centers.map((center, c) => weights[i][c] * squared(row, center))),
    ),
    next: centers.map((center, c) => {
      const mass = sum(weights.map((row) => row[c]));
      return center.map((_, j) => sum(rows.map((row, i) => weights[i][c] * row[j])) / mass);
    }),
  };
}

export function similarities(rows, gamma) {
  return rows.map((a, i) => rows.map((b, j) => (i === j ? 0 : Math.exp(-gamma * squared(a, b)))));
}

export function modularity(rows, labels, gamma) {
  const weights = similarities(rows, gamma);
  const strengths = weights.map(sum);
  const total = sum(strengths);
  const term = (i, j) =>
    labels[i] === labels[j] ? weights[i][j] - (strengths[i] * strengths[j]) / total : 0;
  return sum(rows.map((_, i) => sum(rows.map((__, j) => term(i, j))))) / total;
}

export function silhouettes(rows, labels) {
  return rows.map((row, i) => {
    const distances = (label) =>
      rows.flatMap((other, j) => (j !== i && labels[j] === label ? Math.sqrt(squared(row, other)) : []));
    if (distances(labels[i]).length === 0) return 0;
    const within = mean(distances(labels[i]));
    const between = Math.min(
      ...[...new Set(labels)].filter((label) => label !== labels[i]).map((label) => mean(distances(label))),
    );
    return (between - within) / Math.max(within, between);
  });
}

/** The inverse and determinant, by Gauss-Jordan elimination with pivoting. */
export function invert(matrix) {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...times(size, (j) => (i === j ? 1 : 0))]);
  let determinant = 1;
  for (let p = 0; p < size; p++) {
    const best = times(size - p, (i) => p + i).reduce((a, b) =>
      Math.abs(rows[b][p]) > Math.abs(rows[a][p]) ? b : a,
    );
    [rows[p], rows[best]] = [rows[best], rows[p]];
    const pivot = rows[p][p];
    determinant *= best === p ? pivot : -pivot;
    rows[p] = rows[p].map((value) => value / pivot);
    for (let i = 0; i < size; i++)
      if (i !== p) rows[i] = rows[i].map((value, j, row) => value - row[p] * rows[p][j]);
  }
  return { inverse: rows.map((row) => row.slice(size)), determinant };
}

/** The normal log density of a row's observed cells. */
export function normalLogDensity(row, center, covariance) {
  const seen = [...row.keys()].filter((j) => row[j] !== null);
  const { inverse, determinant } = invert(seen.map((i) => seen.map((j) => covariance[i][j])));
  const offset = seen.map((j) => row[j] - center[j]);
  const quadratic = sum(offset.flatMap((a, i) => offset.map((b, j) => a * inverse[i][j] * b)));
  return -(seen.length * Math.log(2 * Math.PI) + Math.log(determinant) + quadratic) / 2;
}

export const manhattan = (a, b) => sum(a.map((value, j) => Math.abs(value - b[j])));

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function standardize(rows) {
  return transpose(
    transpose(rows).map((column) => column.map((value) => (value - mean(column)) / sd(column))),
  );
}

function centersOf(rows, labels, k, center) {
  return times(k, (c) =>
    transpose(rows.filter((_, row) => labels[row] === c)).map(center === 'median' ? median : mean),
  );
}

/** Null if a cluster empties. */
export function lloyd(rows, start, { distance, center }, iterations) {
  let state = { centers: start };
  for (let iteration = 0; iteration < iterations; iteration++) {
    const labels = rows.map((row) => {
      const distances = state.centers.map((each) =>
        (distance === 'manhattan' ? manhattan : squared)(row, each),
      );
      return distances.indexOf(Math.min(...distances));
    });
    if (new Set(labels).size < start.length) return null;
    if (String(labels) === String(state.labels)) break;
    state = { labels, centers: centersOf(rows, labels, start.length, center) };
  }
  return state;
}

export function critCF(rows, labels, { distance, center }) {
  const [k, p] = [new Set(labels).size, rows[0].length];
  const centers = centersOf(rows, labels, k, center);
  const within = sum(
    rows.map((row, i) =>
      distance === 'manhattan'
        ? manhattan(row, centers[labels[i]])
        : Math.sqrt(squared(row, centers[labels[i]])),
    ),
  );
  const between = sum(labels.map((label) => sum(centers[label].map(Math.abs))));
  return (
    ((2 * p) / (2 * p + 1) / (1 + within / between)) ** ((1 + Math.log2(k + 1)) / (1 + Math.log2(p + 1)))
  );
}

/** The natural cubic spline through these points, by Gauss-Seidel on its second derivatives. */
export function naturalSpline(x, y) {
  const cached = splines.get(y);
  if (cached) return cached;
  const bends = x.map(() => 0);
  const [width, slope] = [(i) => x[i + 1] - x[i], (i) => (y[i + 1] - y[i]) / (x[i + 1] - x[i])];
  for (let sweep = 0; sweep < 60; sweep++) {
    for (let i = 1; i < x.length - 1; i++) {
      bends[i] =
        (6 * (slope(i) - slope(i - 1)) - width(i - 1) * bends[i - 1] - width(i) * bends[i + 1]) /
        (2 * (x[i + 1] - x[i - 1]));
    }
  }
  splines.set(y, (t) => {
    const i = Math.min(
      x.length - 2,
      x.findLastIndex((knot) => knot <= t),
    );
    const b = (t - x[i]) / width(i);
    const a = 1 - b;
    return (
      a * y[i] + b * y[i + 1] + (((a ** 3 - a) * bends[i] + (b ** 3 - b) * bends[i + 1]) * width(i) ** 2) / 6
    );
  });
  return splines.get(y);
}
const splines = new WeakMap();

export function poisson(count, rate) {
  return times(count, (i) => rate / (i + 1)).reduce((product, factor) => product * factor, Math.exp(-rate));
}

/** The probability of the counts by name, each the sum of the terms `{ variables, rate }` that name it. */
export function sharedPoisson(counts, terms) {
  const seen = (term) => term.variables.filter((name) => name in counts);
  const pair = terms.find((term) => seen(term).length === 2);
  if (!pair) {
    const rateOf = (name) =>
      sum(terms.filter((term) => term.variables.includes(name)).map(({ rate }) => rate));
    return Object.entries(counts).reduce(
      (product, [name, count]) => product * poisson(count, rateOf(name)),
      1,
    );
  }
  const [a, b] = pair.variables;
  const rest = terms.filter((term) => term !== pair);
  return sum(
    times(
      Math.min(counts[a], counts[b]) + 1,
      (y) =>
        poisson(y, pair.rate) * sharedPoisson({ ...counts, [a]: counts[a] - y, [b]: counts[b] - y }, rest),
    ),
  );
}

/** The memberships of rows with gaps, by eq. 9 of Sarkar and Leong or by partial distances, and the next centers and spreads. */
export function repairIteration(rows, { centers, spreads }, { fuzziness, weights, partial }) {
  const distance = (row, c) => {
    const squares = row.map((value, j) => (value === null ? null : (value - centers[c][j]) ** 2));
    if (partial) return (sum(squares) * row.length) / squares.filter((square) => square !== null).length;
    const ratio = sum(
      squares.map((square, j) => weights[j] * (square === null ? 1 : square / spreads[c][j])),
    );
    return sum(squares.map((square, j) => square ?? spreads[c][j] * ratio));
  };
  const shares = rows.map((row) => {
    const distances = centers.map((_, c) => distance(row, c));
    return distances.map((own) => 1 / sum(distances.map((other) => (own / other) ** (1 / (fuzziness - 1)))));
  });
  const weighted = (c, j, power, valueOf) => {
    const seen = [...rows.keys()].filter((i) => rows[i][j] !== null);
    return (
      sum(seen.map((i) => shares[i][c] ** power * valueOf(rows[i][j]))) /
      sum(seen.map((i) => shares[i][c] ** power))
    );
  };
  const next = centers.map((center, c) => center.map((_, j) => weighted(c, j, fuzziness, (value) => value)));
  return {
    shares,
    centers: next,
    spreads: next.map((center, c) =>
      center.map((mean, j) => weighted(c, j, 1, (value) => (value - mean) ** 2)),
    ),
  };
}
