import { impute, incompleteFuzzy, miFuzzy, miKMeans, simulate, zeroInflated } from '../../dist/index.js';
import { timeOnce, timeOver } from '../support.js';

const tenfold = (name, method, rows, what, make, options) => ({
  name: `scale-${name}`,
  title: `${what}, two workers`,
  contenders: [rows, 10 * rows].map((count) => ({
    name: `${count} rows`,
    run() {
      const data = make(count);
      return timeOnce(
        () => method(data, { exclude: ['truth'], workers: 2, ...options }),
        ({ k }) => ({ note: k && `k = ${k}` }),
      );
    },
  })),
  ratios: [timeOver(`${10 * rows} rows`, `${rows} rows`)],
});
const blobs = (dimensions) => (rows) => simulate.blobs({ rows, dimensions, missing: 0.1 });

export const scaleCases = [
  tenfold(
    'miv',
    miFuzzy,
    10_000,
    'miFuzzy on 54 columns of a trial, k = 2..10',
    (rows) => simulate.trial({ rows, components: 9, missing: 0.1 }),
    { k: { min: 2, max: 10 } },
  ),
  tenfold('mi-kmeans', miKMeans, 342, 'miKMeans on 85 columns, 2 imputations', blobs(85), {
    imputations: 2,
  }),
  tenfold('mixture-imputer', impute, 1000, 'the mixture imputer on 18 columns', blobs(18), {
    imputer: 'mixture',
  }),
  tenfold('repair', incompleteFuzzy, 699, 'incompleteFuzzy on 9 columns', blobs(9)),
  tenfold('zeros', zeroInflated, 1000, 'zeroInflated on 3 columns of amounts', (rows) =>
    simulate.lognormal({ rows }),
  ),
  {
    name: 'repeated-fits',
    title: '200 miFuzzy fits in one process, 500 × 18, two workers',
    contenders: [
      {
        name: 'Lacuna',
        async run() {
          const resident = [];
          const fitAll = async () => {
            for (let seed = 0; seed < 200; seed++) {
              const data = simulate.trial({ rows: 500, missing: 0.1, seed });
              await miFuzzy(data, { exclude: ['truth'], k: 4, imputations: 3, burnIn: 20, workers: 2 });
              resident.push(process.memoryUsage.rss());
            }
          };
          const { seconds } = await timeOnce(fitAll);
          return { seconds, growth: Math.max(...resident.slice(150)) / Math.max(...resident.slice(50, 100)) };
        },
      },
    ],
    ratios: [
      {
        name: 'peak memory, fits 151 to 200 over fits 51 to 100',
        value: (figures) => figures('Lacuna').growth,
      },
    ],
  },
];
