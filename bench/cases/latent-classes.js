import { existsSync } from 'node:fs';
import { latentClasses, miFuzzy, simulate } from '../../dist/index.js';
import { toCsv } from '../../dist/io.js';
import { rareConditions } from '../../test/support/rare-conditions.js';
import { realTables } from '../accuracy/real-tables.js';
import { generated, inShared, loadTable, speedup, timeOnce, timeOver } from '../support.js';

const exclude = ['truth'];
// What the other tools do not compute either.
const TEXTBOOK = { robust: false, select: 'bic', structure: false, bootstraps: 0, standardErrors: false };
const whenAbsent = (path) => (existsSync(path) ? undefined : 'its data are not in ../shared');

const blobsFile = (rows, dimensions) => () =>
  generated(`blobs-${rows}x${dimensions}.csv`, () => [
    toCsv(simulate.blobs({ rows, dimensions, k: 4, correlation: 0.4 })),
  ]);

const againstMclust = (rows, dimensions, file = blobsFile(rows, dimensions)) => ({
  name: `classes-mclust-${rows}`,
  title: `all 14 models at k = 1..8 from one start, ${rows} × ${dimensions}, whole calls, cold`,
  contenders: [
    {
      name: 'Lacuna',
      prepare: file,
      async run() {
        const table = await loadTable(file());
        return timeOnce(
          () => latentClasses(table, { ...TEXTBOOK, exclude, k: { min: 1, max: 8 }, starts: 1 }),
          ({ k, covariance, logLikelihood }) => ({
            note: `k = ${k}, ${covariance}, log-likelihood ${logLikelihood.toFixed(2)}`,
          }),
        );
      },
    },
    { name: 'mclust', r: { script: 'mclust-call.R', args: () => [file()], packages: ['mclust'] } },
  ],
  ratios: [speedup('Lacuna', 'mclust', 4.8)],
});

// Named, since miFuzzy would otherwise set text aside.
const measured = (names) => names.filter((name) => name !== 'id' && name !== 'truth');
const both = (run) =>
  Object.entries({ latentClasses, miFuzzy }).map(([name, method]) => ({ name, run: () => run(method) }));

const ELECTION = inShared('studies/election.csv');

export const latentClassCases = [
  {
    name: 'polca-membership',
    title:
      'three classes of the election with membership on PARTY, 10 starts and standard errors, whole calls, cold',
    absent: whenAbsent(ELECTION),
    contenders: [
      {
        name: 'Lacuna',
        async run() {
          const table = await loadTable(ELECTION);
          const options = { ...TEXTBOOK, membership: ['PARTY'], k: 3, starts: 10, standardErrors: true };
          return timeOnce(
            () => latentClasses(table, options),
            ({ logLikelihood }) => ({ note: `log-likelihood ${logLikelihood.toFixed(2)}` }),
          );
        },
      },
      { name: 'poLCA', r: { script: 'polca-membership.R', args: () => [ELECTION], packages: ['poLCA'] } },
    ],
    ratios: [speedup('Lacuna', 'poLCA', 4.2)],
  },
  againstMclust(10_000, 8),
  {
    name: 'classes-real',
    title: 'the default job on each of the real tables in turn',
    absent: whenAbsent(inShared('real')),
    contenders: both(async (method) => {
      const tables = await realTables();
      return timeOnce(async () => {
        for (const { data } of tables)
          await method(data, { columns: measured(data.columns.map(({ name }) => name)) });
      });
    }),
    ratios: [timeOver('latentClasses', 'miFuzzy', 2.4)],
  },
  {
    name: 'classes-rare',
    title: 'the default job on 30 rare conditions in six classes',
    contenders: [20_000, 200_000, 2_000_000].map((rows) => ({
      name: `${rows} rows`,
      run() {
        const table = rareConditions(rows, 1);
        return timeOnce(
          () => latentClasses(table),
          ({ k }) => ({ note: `k = ${k}` }),
        );
      },
    })),
    ratios: [timeOver('200000 rows', '20000 rows', 2.7), timeOver('2000000 rows', '200000 rows', 11)],
  },
  {
    name: 'classes-large',
    title: 'the default job on 100,000 rows of 20 mixed columns with 10% gaps',
    contenders: both((method) => {
      const data = simulate.mixed({
        rows: 100_000,
        k: 4,
        continuous: 8,
        binary: 6,
        nominal: 3,
        counts: 3,
        missing: 0.1,
      });
      const columns = measured(Object.keys(data));
      return timeOnce(
        () => method(data, { columns }),
        ({ k }) => ({ note: `k = ${k}` }),
      );
    }),
    ratios: [timeOver('latentClasses', 'miFuzzy', 1.5)],
  },
];
