// How well the true groups are recovered at the true k as more cells go missing, beside the simple ways out.
import {
  adjustedRandIndex,
  incompleteFuzzy,
  kMeans,
  miFuzzy,
  miKMeans,
  simulate,
  toRows,
} from '../../dist/index.js';
import { mean, printTable } from './report.js';

const SEEDS = 10;
const k = 4;
const DESIGNS = {
  blobs: (seed) => simulate.blobs({ rows: 600, k, dimensions: 8, separation: 5, seed }),
  trial: (seed) => simulate.trial({ rows: 600, k, seed }),
};

/** Adjusted Rand with the truth. A subject left out counts as being in a group of those left out. */
async function score(method, data, options) {
  const { labels } = await method(data, { k, exclude: ['truth'], ...options });
  return adjustedRandIndex(labels, data.truth ?? data.map(({ truth }) => truth));
}
const plainKMeans = (data) => score(kMeans, data, { standardize: true });

function meanFilled(data) {
  const fill = (values) => {
    const average = mean(values.filter((value) => value !== null));
    return values.map((value) => value ?? average);
  };
  return Object.fromEntries(Object.entries(data).map(([name, values]) => [name, fill(values)]));
}

const WAYS = {
  'before removal': (_, whole) => plainKMeans(whole),
  miFuzzy: (data) => score(miFuzzy, data, { indices: [] }),
  'miFuzzy, mixture': (data) => score(miFuzzy, data, { indices: [], imputer: 'mixture' }),
  miKMeans: (data) => score(miKMeans, data, { imputations: 10, search: 'none' }),
  'miKMeans, mixture': (data) =>
    score(miKMeans, data, { imputations: 10, search: 'none', imputer: 'mixture' }),
  incompleteFuzzy: (data) => score(incompleteFuzzy, data),
  'mean imputation': (data) => plainKMeans(meanFilled(data)),
  // Scored on the complete rows alone, and only if there are ten per cluster.
  'complete cases': (data) => {
    const rows = toRows(data).filter((row) => !Object.values(row).includes(null));
    return rows.length < 10 * k ? NaN : plainKMeans(rows);
  },
};

export async function labels() {
  const table = [['', ...Object.keys(WAYS)]];
  for (const [design, make] of Object.entries(DESIGNS)) {
    for (const missing of [0.1, 0.2, 0.4]) {
      const row = [`${design}, ${100 * missing}%`];
      table.push(row);
      for (const way of Object.values(WAYS)) {
        const scores = [];
        for (let seed = 1; seed <= SEEDS; seed++) {
          const whole = make(seed);
          scores.push(await way(simulate.removeCells(whole, { missing, seed, exclude: ['truth'] }), whole));
        }
        row.push(scores.includes(NaN) ? 'too few' : mean(scores).toFixed(3));
      }
    }
  }
  printTable(table);
}
