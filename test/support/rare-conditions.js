// Tables of rare yes/no conditions with known classes, and a plain calculation of their standard errors.
import seedrandom from 'seedrandom';

const SHARES = [0.55, 0.15, 0.12, 0.09, 0.06, 0.03];
const ITEMS = 30;

/** A healthy class, and five that each raise six conditions to between `least` and `most`. */
export function rareConditions(rows, seed, [least, most] = [0.15, 0.4]) {
  const random = seedrandom(`rare conditions ${seed}`);
  const chances = SHARES.map((_, c) =>
    Array.from({ length: ITEMS }, (__, j) =>
      j % 5 === c - 1 ? least + (most - least) * random() : 0.005 + 0.02 * random(),
    ),
  );
  const columns = Array.from({ length: ITEMS }, () => new Float64Array(rows));
  for (let row = 0; row < rows; row++) {
    let [c, left] = [0, random()];
    while (c < SHARES.length - 1 && (left -= SHARES[c]) > 0) c++;
    columns.forEach((column, j) => (column[row] = Number(random() < chances[c][j])));
  }
  return Object.fromEntries(columns.map((column, j) => [`condition${j + 1}`, column]));
}

/** The diagonal of the inverse of a positive definite matrix, by Gauss-Jordan elimination in place. */
function inverseDiagonal(matrix) {
  matrix.forEach((pivotRow, i) => {
    const pivot = pivotRow[i];
    pivotRow[i] = 1;
    pivotRow.forEach((value, j) => (pivotRow[j] = value / pivot));
    for (const row of matrix.filter((each) => each !== pivotRow)) {
      const factor = row[i];
      row[i] = 0;
      pivotRow.forEach((value, j) => (row[j] -= factor * value));
    }
  });
  return matrix.map((row, i) => row[i]);
}

/**
 * By Louis's identity for the observed information, at these `shares` and `chances` (by class, then item). The errors
 * are of the shares after the first, and then of the chances.
 */
export function plainErrors(table, shares, chances) {
  const columns = Object.values(table);
  const patterns = new Map();
  columns[0].forEach((_, row) => {
    const key = columns.reduce((sum, column) => 2 * sum + column[row], 0);
    patterns.set(key, { row, count: 1 + (patterns.get(key)?.count ?? 0) });
  });
  const [k, p] = [shares.length, columns.length];
  const size = k - 1 + k * p;
  const information = Array.from({ length: size }, () => new Float64Array(size));
  for (const { row, count } of patterns.values()) {
    const answers = columns.map((column) => column[row]);
    const joint = chances.map((own, c) =>
      own.reduce((product, chance, j) => product * (answers[j] ? chance : 1 - chance), shares[c]),
    );
    const total = joint.reduce((sum, each) => sum + each);
    const score = new Float64Array(size);
    chances.forEach((own, c) => {
      // The complete-data score, as blocks within which the second derivative is minus its outer product.
      const ofShares =
        c === 0 ? shares.slice(1).map((_, at) => [at, -1 / shares[0]]) : [[c - 1, 1 / shares[c]]];
      const ofItems = own.map((chance, j) => [
        k - 1 + c * p + j,
        answers[j] ? 1 / chance : -1 / (1 - chance),
      ]);
      const [terms, posterior] = [[...ofShares, ...ofItems], joint[c] / total];
      for (const [a, first] of terms) {
        score[a] += posterior * first;
        for (const [b, second] of terms)
          if (a !== b && (a >= k - 1 || b >= k - 1)) information[a][b] -= count * posterior * first * second;
      }
    });
    for (let a = 0; a < size; a++)
      for (let b = 0; b < size; b++) information[a][b] += count * score[a] * score[b];
  }
  return inverseDiagonal(information).map(Math.sqrt);
}

/** Per parameter of a result: its standard error over the plain one. */
export function errorRatios(table, { parameters: [shares, ...rest] }) {
  const items = rest.filter(({ level }) => level === 1);
  const byClass = (part) => shares.estimates.map((_, c) => items.map((item) => item[part][c]));
  const plain = plainErrors(table, shares.estimates, byClass('estimates'));
  return [...shares.standardErrors.slice(1), ...byClass('standardErrors').flat()].map(
    (error, at) => error / plain[at],
  );
}
