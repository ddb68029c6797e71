// How often the test for structure claims clusters in a table of one group. Every method's verdict is this test's.
import { testStructure } from '../../dist/index.js';
import { KINDS, oneGroupTable } from './one-group-tables.js';
import { mean, percent, printTable, printTarget } from './report.js';

// The test was developed on seeds below 30,000.
const FIRST_SEED = 40_000;
const TABLES = 40 * KINDS.length;

export async function oneGroup() {
  const outcomes = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + TABLES; seed++) {
    const { data, kind, rows, width, missing, mechanism } = oneGroupTable(seed);
    const { found, p } = await testStructure(data, { seed });
    outcomes.push({ kind, rows, found, p });
    if (found)
      console.log(
        `  claimed: ${kind}, ${rows} × ${width}, ${percent(missing)} ${mechanism}, p = ${p.toPrecision(2)}`,
      );
  }
  const claims = (some) => mean(some.map(({ found }) => Number(found)));
  const row = (name, some) => [
    name,
    some.length,
    ...[0.01, 0.05, 0.25, 0.5].map((level) => percent(mean(some.map(({ p }) => Number(p < level))))),
  ];
  const byKind = KINDS.map((kind) => outcomes.filter((each) => each.kind === kind));
  printTable([
    ['', 'tables', 'p < 0.01', 'p < 0.05', 'p < 0.25', 'p < 0.5'],
    ...KINDS.map((kind, at) => row(kind, byKind[at])),
    row(
      'under 300 rows',
      outcomes.filter(({ rows }) => rows < 300),
    ),
    row('all', outcomes),
  ]);
  printTarget('clusters are claimed in at most 5%', claims(outcomes) <= 0.05);
  printTarget(
    'and in at most 15% of any kind',
    byKind.every((some) => claims(some) <= 0.15),
  );
}
