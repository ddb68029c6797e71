// How often pooled 95% intervals hold the true value, when cells are missing at random.
import { impute, poolRegression, simulate, toRows } from '../../dist/index.js';
import { mean, percent, printTable, printTarget } from './report.js';

const REPLICATIONS = 2000;
const CORRELATION = 0.5;
// With equal correlations ρ, each of two predictors has the coefficient ρ / (1 + ρ); all means are 0.
const SLOPE = CORRELATION / (1 + CORRELATION);
const TRUTH = [0, 0, SLOPE, SLOPE];

const ARMS = {
  'normal model': { imputer: 'normal', burnIn: 50 },
  mixture: { imputer: 'mixture', burnIn: 50 },
  'chained, pmm': { imputer: 'chained' },
  'chained, linear': { imputeWith: 'linear' },
};

function covers(data) {
  const terms = [[], ['X1', 'X3']].flatMap((adjust) => poolRegression(data, { outcome: 'X2', adjust }).terms);
  return terms.map(({ lower, upper }, j) => Number(lower <= TRUTH[j] && TRUTH[j] <= upper));
}

export async function coverage() {
  console.log(
    `  ${REPLICATIONS} data sets of 300 rows; X2 and X3 each lose 30% of their cells, mostly where X1 is high`,
  );
  const hits = Object.fromEntries([...Object.keys(ARMS), 'complete cases'].map((name) => [name, []]));
  for (let seed = 1; seed <= REPLICATIONS; seed++) {
    const data = simulate.blobs({
      k: 1,
      dimensions: 3,
      correlation: CORRELATION,
      missing: 0.2,
      mechanism: 'MAR',
      seed,
    });
    for (const [name, options] of Object.entries(ARMS))
      hits[name].push(covers((await impute(data, { ...options, exclude: ['truth'], seed })).tables));
    hits['complete cases'].push(covers(toRows(data).filter(({ X2, X3 }) => X2 !== null && X3 !== null)));
  }
  const shares = (name) => TRUTH.map((_, j) => mean(hits[name].map((row) => row[j])));
  printTable([
    ['', 'mean of X2', 'intercept', 'slope of X1', 'slope of X3'],
    ...Object.keys(hits).map((name) => [name, ...shares(name).map(percent)]),
  ]);
  for (const name of Object.keys(ARMS))
    printTarget(
      `${name} covers 93% to 97%`,
      shares(name).every((share) => share >= 0.93 && share <= 0.97),
    );
}
