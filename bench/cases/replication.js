import { latentClasses, replicate, simulate, toRows, withoutSubjects } from '../../dist/index.js';
import { timeOnce, timeOver } from '../support.js';

const ROWS = 100_000;

/** Two halves of one simulated population. */
function cohorts() {
  const rows = toRows(simulate.mixed({ rows: 2 * ROWS, missing: 0.05 }));
  return [rows.slice(0, ROWS), rows.slice(ROWS)];
}

const fit = (rows) => latentClasses(rows, { exclude: ['truth'] });

export const replicationCases = [
  {
    name: 'replicate',
    title: 'a default latentClasses on 100,000 rows, and its replication in 100,000 others',
    contenders: [
      {
        name: 'fit',
        run() {
          const [first] = cohorts();
          return timeOnce(() => fit(first));
        },
      },
      {
        name: 'replicate',
        async run() {
          const [first, second] = cohorts();
          const saved = withoutSubjects(await fit(first));
          return timeOnce(
            () => replicate(saved, second),
            ({ replicated }) => ({ note: `replicated: ${replicated.join(', ')}` }),
          );
        },
      },
    ],
    ratios: [timeOver('replicate', 'fit', 1)],
  },
];
