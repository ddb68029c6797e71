import { growthMixture } from '../../dist/index.js';
import { draws } from '../accuracy/draws.js';
import { loadTable, speedup, testData, timeOnce, timeOver } from '../support.js';

const FILE = testData('sim-growth-k3.csv.gz');
// What flexmix does not compute either.
const TEXTBOOK = {
  robust: false,
  degree: 2,
  random: 'slope',
  structure: false,
  bootstraps: 0,
  standardErrors: false,
};

async function oneStart() {
  const table = await loadTable(FILE);
  const work = () => growthMixture(table, { ...TEXTBOOK, k: 3, starts: 1, workers: 0 });
  for (let run = 0; run < 10; run++) await work();
  return timeOnce(work, ({ logLikelihood }) => ({ note: `log-likelihood ${logLikelihood.toFixed(2)}` }));
}

/** Three classes, written straight into typed arrays so that the peak is the method's. */
function search(subjects) {
  const { normal, uniform } = draws('a large cohort');
  const [id, time, response] = [0, 0, 0].map(() => new Float64Array(8 * subjects));
  for (let subject = 0; subject < subjects; subject++) {
    const [group, level, slope] = [Math.floor(3 * uniform() ** 1.5), 8 * normal(), 0.8 * normal()];
    for (let row = 8 * subject; row < 8 * subject + 8; row++) {
      const t = (row % 8) + 0.4 * uniform();
      [id[row], time[row]] = [subject, t];
      response[row] = 130 + [0, 5 + 3 * t, 15 - 0.6 * t * t][group] + level + slope * t + 5 * normal();
    }
  }
  return timeOnce(
    () => growthMixture({ id, time, response }, { k: { min: 1, max: 5 } }),
    ({ k }) => ({ note: `k = ${k}` }),
  );
}

/** One cohort as a normal response, as a score from 0 to 30, and as four grades. */
function familyFit(family) {
  const { normal, uniform } = draws('one cohort in three families');
  const [id, time, response] = [0, 0, 0].map(() => new Float64Array(6 * 2000));
  const seenAs = {
    normal: (latent) => latent,
    bounded: (latent) => Math.round(30 / (1 + Math.exp(-1 - latent / 2))),
    ordinal: (latent) => [-1, 0.5, 2].filter((threshold) => latent > threshold).length,
  };
  for (let subject = 0; subject < 2000; subject++) {
    const [group, level] = [Math.floor(3 * uniform() ** 1.5), normal()];
    for (let row = 6 * subject; row < 6 * subject + 6; row++) {
      [id[row], time[row]] = [subject, (row % 6) + 0.4 * uniform()];
      response[row] = seenAs[family]([0, 0.7, -0.7][group] * time[row] + level + normal());
    }
  }
  const options = { ...TEXTBOOK, family, degree: 1, random: 'intercept', k: 3, standardErrors: true };
  return timeOnce(
    () => growthMixture({ id, time, response }, options),
    ({ sizes }) => ({ note: `sizes ${sizes.join(', ')}` }),
  );
}

export const growthCases = [
  {
    name: 'growth-families',
    title:
      'growthMixture at k = 3 from 20 starts with a random intercept, 2,000 subjects with 6 visits, cold',
    contenders: ['normal', 'bounded', 'ordinal'].map((name) => ({ name, run: () => familyFit(name) })),
    ratios: [timeOver('bounded', 'normal', 2.2), timeOver('ordinal', 'normal', 7.2)],
  },
  {
    name: 'growth',
    title:
      'growthMixture from one start on one thread, 600 subjects, k = 3; and default searches over k = 1..5',
    contenders: [
      { name: 'one start, warm', run: oneStart },
      { name: 'flexmix', r: { script: 'flexmix-lmm.R', args: () => [FILE, 3], packages: ['flexmix'] } },
      { name: '35,000 subjects', run: () => search(35_000) },
      { name: '350,000 subjects', run: () => search(350_000) },
    ],
    ratios: [
      speedup('one start, warm', 'flexmix', 9200),
      timeOver('350,000 subjects', '35,000 subjects', 4.8),
    ],
  },
];
