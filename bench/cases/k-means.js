import { impute, miKMeans } from '../../dist/index.js';
import { loadTable, speedup, testData, timeOnce } from '../support.js';

const COHORT = testData('sim-cohort-342x85.csv.gz');

/** The table that critcf.R searches: the mean in every gap. */
async function meanFilled() {
  const { columns } = await loadTable(COHORT);
  const fill = (values) => {
    const seen = values.filter((value) => !Number.isNaN(value));
    const mean = seen.reduce((sum, value) => sum + value) / seen.length;
    return values.map((value) => (Number.isNaN(value) ? mean : value));
  };
  return Object.fromEntries(columns.map(({ name, values }) => [name, fill(values)]));
}

const describe = ({ k, variables }) => ({ note: `k = ${k}, ${variables.length} variables` });

/** `searchOnly` times what critcf.R times: the search, without reading, scaling or describing. */
async function search({ warm = false, searchOnly = false }) {
  const data = await meanFilled();
  const marks = [];
  const onProgress = ({ stage }) => stage === 'searching' && marks.push(performance.now());
  const work = () =>
    miKMeans(data, { k: 2, distance: 'euclidean', exclude: ['truth'], workers: 0, onProgress });
  if (warm) for (let run = 0; run < 3; run++) await work();
  const whole = await timeOnce(work, describe);
  return searchOnly ? { ...whole, seconds: (marks.at(-1) - marks.at(-2)) / 1000 } : whole;
}

const chained = (name, file, imputations, iterations) => ({
  name,
  title: `predictive mean matching on ${file}, ${imputations} imputations of ${iterations} iterations, one thread`,
  contenders: [
    {
      name: 'Lacuna',
      async run() {
        const table = await loadTable(testData(`${file}.csv.gz`));
        return timeOnce(() =>
          impute(table, {
            imputer: 'chained',
            imputations,
            burnIn: iterations,
            exclude: ['truth'],
            workers: 0,
          }),
        );
      },
    },
    {
      name: 'mice',
      r: {
        script: 'mice.R',
        args: () => [testData(`${file}.csv.gz`), imputations, iterations],
        packages: ['mice'],
      },
    },
  ],
  ratios: [speedup('Lacuna', 'mice', 25)],
});

export const kMeansCases = [
  {
    name: 'critcf-search',
    title: 'one backward search, 342 × 85, k = 2, Euclidean, one thread',
    contenders: [
      { name: 'the search, cold', run: () => search({ searchOnly: true }) },
      { name: 'a whole call, cold', run: () => search({}) },
      { name: 'a whole call, warm', run: () => search({ warm: true }) },
      { name: 'critcf.R', r: { script: 'critcf.R', args: () => [COHORT, 2] } },
    ],
    ratios: [
      speedup('the search, cold', 'critcf.R', 20),
      speedup('a whole call, cold', 'critcf.R'),
      speedup('a whole call, warm', 'critcf.R'),
    ],
  },
  chained('chained-cohort', 'sim-cohort-342x85', 5, 5),
  chained('chained-trial', 'sim-trial-1320x18', 10, 20),
  {
    name: 'mi-kmeans-paper',
    title: "the paper's whole miKMeans job, 342 × 85, 100 imputations, k = 2..5, two workers",
    contenders: [
      {
        name: 'Lacuna',
        async run() {
          const table = await loadTable(COHORT);
          return timeOnce(
            () => miKMeans(table, { exclude: ['truth'], imputations: 100, workers: 2 }),
            describe,
          );
        },
      },
    ],
    ratios: [],
  },
];
