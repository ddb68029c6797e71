// How often a warning about the data or the clusters fires on clean tables, where none should.
import { miFuzzy, simulate } from '../../dist/index.js';
import { warningsOnStudy } from './clean-studies.js';
import { draws, times } from './draws.js';
import { percent, printTarget } from './report.js';

const FIRST_SEED = 30_000;
const TABLES = 200;
const STUDIES = 400;
const WARNINGS = [
  ...[
    'skewed',
    'far-values',
    'floor',
    'ceiling',
    'likely-sentinel',
    'skip-pattern',
    'derived-columns',
    'duplicate-rows',
  ],
  ...[
    'implausible-imputations',
    'coarse-variables',
    'unstable-clusters',
    'outlier-clusters',
    'empty-clusters',
  ],
];

export async function clean() {
  await cleanClusters();
  await cleanStudies();
}

async function cleanStudies() {
  let warned = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + STUDIES; seed++) {
    const fired = await warningsOnStudy(seed);
    for (const { code, message } of fired) console.log(`  study ${seed}, ${code}: ${message}`);
    warned += Number(fired.length > 0);
  }
  printTarget(
    `the checks on roles fire on at most 5% of ${STUDIES} studies with outcomes and covariates (${percent(warned / STUDIES)})`,
    warned <= 0.05 * STUDIES,
  );
}

async function cleanClusters() {
  let warned = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + TABLES; seed++) {
    const { between, whole, logBetween, uniform } = draws(`clean/${seed}`);
    const k = whole(1, 5);
    const design = {
      k,
      shares: times(k, () => between(1, 4)),
      rows: logBetween(50, 2000),
      dimensions: logBetween(2, 40),
    };
    const data = simulate.blobs({
      ...design,
      separation: between(5, 9),
      correlation: between(0, 0.3),
      missing: between(0, 0.2),
      seed,
    });
    // Half are in the units of a measurement: positive, and rounded.
    for (const name of uniform() < 0.5 ? Object.keys(data).filter((each) => each.startsWith('X')) : [])
      data[name] = data[name].map((value) => value && Math.round(1000 + 30 * value) / 10);
    const { warnings } = await miFuzzy(data, {
      exclude: ['truth'],
      k: { max: 6 },
      imputations: 4,
      replicates: 3,
    });
    const fired = warnings.map(({ code }) => code).filter((code) => WARNINGS.includes(code));
    if (fired.length > 0)
      console.log(`  ${design.rows} × ${design.dimensions}, k = ${k}: ${fired.join(', ')}`);
    warned += Number(fired.length > 0);
  }
  printTarget(
    `they fire on at most 5% of ${TABLES} tables (${percent(warned / TABLES)})`,
    warned <= 0.05 * TABLES,
  );
}
