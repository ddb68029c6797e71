// Whether a class that a second cohort has is confirmed, and one that it lacks is not.
import * as lacuna from '../../dist/index.js';
import { amounts, answers, measurements, trueClasses, visits } from '../../test/support/cohorts.js';
import { draws } from './draws.js';
import { percent, printTable, printTarget } from './report.js';

const SUBJECTS = 1000;
const REPLICATES = 4;
const RUN = { k: 3, bootstraps: 0, workers: 0 };
const TABLE = { exclude: ['truth'] };
const IMPUTED = { ...TABLE, imputations: 2, burnIn: 10, starts: 3 };
const overlapping = (...given) => measurements(...given, { spread: 0.65 });
const DESIGNS = {
  latentClasses: ['latentClasses', measurements, { ...TABLE, starts: 5, covariance: ['EEI', 'VVI'] }],
  'latentClasses, overlapping': [
    'latentClasses',
    overlapping,
    { ...TABLE, starts: 5, covariance: ['EEI', 'VVI'] },
  ],
  'latentClasses, items': ['latentClasses', answers, { ...TABLE, starts: 5 }],
  miFuzzy: ['miFuzzy', measurements, { ...IMPUTED, replicates: 2 }],
  miKMeans: ['miKMeans', measurements, { ...IMPUTED, search: 'none' }],
  incompleteFuzzy: ['incompleteFuzzy', measurements, { ...TABLE, starts: 3 }],
  zeroInflated: ['zeroInflated', amounts, { ...TABLE, starts: 3, covariance: 'EEI', parameters: 'shared' }],
  growthMixture: ['growthMixture', visits, { starts: 3, degree: 1, random: 'intercept', robust: false }],
  clusterTrajectories: ['clusterTrajectories', visits, { starts: 2, maxdf: 4 }],
};
const FIRST = [0.5, 0.3, 0.2];
// The second cohort's shares of the first one's three classes, and of a fourth.
const SECOND = [
  [0.35, 0.35, 0.3, 0],
  [0.6, 0.4, 0, 0],
  [0.45, 0.35, 0, 0.2],
  [0.4, 0.25, 0.2, 0.15],
  [1, 0, 0, 0],
];

const rate = (flags) => flags.filter(Boolean).length / flags.length;
const shown = (flags) => `${flags.filter(Boolean).length} of ${flags.length}`;

export async function replication() {
  const table = [['', 'present, confirmed', 'absent, confirmed', 'new class, found', 'none, yet found']];
  const all = [];
  for (const [name, [method, cohort, options]] of Object.entries(DESIGNS)) {
    const tally = { present: [], absent: [], added: [], none: [] };
    for (let replicate = 0; replicate < REPLICATES; replicate++) {
      const draw = draws(`two cohorts ${name} ${replicate}`);
      const rows = cohort(SUBJECTS, FIRST, draw);
      const result = await lacuna[method](rows, { ...RUN, ...options });
      const saved = lacuna.withoutSubjects(result);
      for (const shares of SECOND) {
        const { replicated, newClasses } = await lacuna.replicate(saved, cohort(SUBJECTS, shares, draw), {
          workers: 0,
        });
        trueClasses(result, rows).forEach((truth, c) => {
          tally[shares[truth] > 0 ? 'present' : 'absent'].push(replicated[c] === true);
        });
        tally[shares[3] > 0 ? 'added' : 'none'].push(newClasses.length > 0);
      }
    }
    table.push([name, ...Object.values(tally).map(shown)]);
    all.push(tally);
  }
  printTable(table);
  const [present, absent] = ['present', 'absent'].map((kind) => rate(all.flatMap((tally) => tally[kind])));
  printTarget(`a class that is present is confirmed in 90% or more (${percent(present)})`, present >= 0.9);
  printTarget(`one that is absent in 5% or less (${percent(absent)})`, absent <= 0.05);
}
