// How often pooled 95% intervals hold the true value, when cells are missing at random.
import { impute, poolRegression, simulate, toRows } from '../../dist/index.js';
import { mean, percent, printTable, printTarget } from './report.js';

const REPLICATIONS = 2000;
const CORRELATION = 0.5;
// With equal correlations ρ, each of two predictors has the coefficient ρ / (1 + ρ); all means are 0.
const SLOPE = CORRELATION / (1 + CORRELATION);
const TRUTH = [0, 0, SLOPE, SLOPE];

const same = (data) => data;
const mapped = (data, names, change) => ({
  ...data,
  ...Object.fromEntries(
    names.map((name) => [name, data[name].map((value) => (value === null ? null : change(value)))]),
  ),
});
const SKEWED = ['X2', 'X3'];
const amounts = {
  before: (data) => mapped(data, SKEWED, Math.exp),
  after: (data) => mapped(data, SKEWED, Math.log),
};

// X3 cut at 0. With φ the normal density at 0, it has variance 1/4 and covariance ρ·φ with each of the others.
const COVARIANCE = CORRELATION / Math.sqrt(2 * Math.PI);
const DETERMINANT = 0.25 - COVARIANCE ** 2;
const CUT_SLOPES = [
  (0.25 * CORRELATION - COVARIANCE ** 2) / DETERMINANT,
  (COVARIANCE * (1 - CORRELATION)) / DETERMINANT,
];
const yesNo = {
  before: (data) => mapped(data, ['X3'], (value) => Number(value > 0)),
  truth: [0, -CUT_SLOPES[1] / 2, ...CUT_SLOPES],
};

const NORMAL = { imputer: 'normal', burnIn: 50 };
const ARMS = {
  'normal model': { options: NORMAL },
  mixture: { options: { imputer: 'mixture', burnIn: 50 } },
  'chained, pmm': { options: { imputer: 'chained' } },
  'chained, linear': { options: { imputeWith: 'linear' } },
  'log-normal columns, normal model': { ...amounts, options: { ...NORMAL, transform: 'auto' } },
  'log-normal columns, pmm': { ...amounts, options: { imputer: 'chained', transform: 'auto' } },
  'a binary column, normal model': { ...yesNo, options: NORMAL },
  'a binary column, logistic and pmm': { ...yesNo, options: { imputer: 'chained' } },
  'a binary column, logistic and linear': { ...yesNo, options: { imputeWith: { X2: 'linear' } } },
};

function covers(data, truth = TRUTH) {
  const terms = [[], ['X1', 'X3']].flatMap((adjust) => poolRegression(data, { outcome: 'X2', adjust }).terms);
  return terms.map(({ lower, upper }, j) => Number(lower <= truth[j] && truth[j] <= upper));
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
    for (const [name, { options, before = same, after = same, truth }] of Object.entries(ARMS)) {
      const { tables } = await impute(before(data), { ...options, exclude: ['truth'], seed });
      hits[name].push(covers(tables.map(after), truth));
    }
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
