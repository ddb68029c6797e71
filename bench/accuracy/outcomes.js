// Whether the corrected effects of latent classes on an outcome are unbiased, and their intervals honest.
import { latentClasses } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const SUBJECTS = 2000;
const REPLICATES = 400;
// With the defaults of the fit, but for what does not bear on the outcome.
const FIT = { structure: false, bootstraps: 0, standardErrors: false, starts: 4, workers: 0 };

/** Each gives the shares, and the items of a subject of class c. */
const yesOrNo = (high) => ({
  shares: [0.6, 0.4],
  items: ({ uniform }, c) => times(6, () => Number(uniform() < (c ? high : 1 - high))),
});
const DESIGNS = {
  'six items, weak': yesOrNo(0.733),
  'six items, strong': yesOrNo(0.828),
  'three classes of labs, with gaps': {
    shares: [0.5, 0.3, 0.2],
    items: ({ normal, uniform }, c) =>
      times(4, (j) => (uniform() < 0.1 ? null : normal() + 1.5 * (c > 0 && j % 2 === c - 1) + 0.5 * c)),
  },
};
// Of the last class against the first.
const EFFECTS = {
  difference: [2, { outcome: 'level' }],
  'log odds ratio': [Math.log(3), { outcome: 'ill' }],
  'log hazard ratio': [Math.log(3), { survival: ['years', 'died'] }],
};

function cohort(name, replicate) {
  const { shares, items } = DESIGNS[name];
  const random = draws(`outcomes ${name} ${replicate}`);
  const { uniform, normal } = random;
  return times(SUBJECTS, () => {
    let left = uniform();
    const truth = shares.findIndex((share, c) => (left -= share) < 0 || c === shares.length - 1);
    const [step, age] = [truth / (shares.length - 1), normal()];
    const [death, end] = [
      -Math.log(1 - uniform()) / (0.1 * Math.exp(step * Math.log(3) + 0.3 * age)),
      2 + 8 * uniform(),
    ];
    return {
      ...Object.fromEntries(items(random, truth).map((value, j) => [`item${j}`, value])),
      ...{ truth, age, years: Math.min(death, end), died: Number(death < end) },
      level: 2 * step + 0.5 * age + 2 * normal(),
      ill: Number(uniform() < 1 / (1 + Math.exp(1 - step * Math.log(3) - 0.3 * age))),
    };
  });
}

export async function outcomes() {
  const table = [['', 'entropy', 'effect', 'bias', 'coverage', 'uncorrected', 'coverage']];
  const checks = [];
  for (const [name, { shares }] of Object.entries(DESIGNS)) {
    const k = shares.length;
    const [found, entropies] = [Object.keys(EFFECTS).map(() => []), []];
    for (let replicate = 0; replicate < REPLICATES; replicate++) {
      const data = cohort(name, replicate);
      const columns = Object.keys(data[0]).filter((column) => column.startsWith('item'));
      for (const [at, [, options]] of Object.values(EFFECTS).entries()) {
        const { labels, regression, selection } = await latentClasses(data, {
          ...FIT,
          ...options,
          k,
          columns,
          covariance: 'EEI',
          adjust: ['age'],
          seed: replicate,
        });
        const clusterOf = (c) => {
          const counts = times(
            k,
            (label) => data.filter(({ truth }, row) => truth === c && labels[row] === label).length,
          );
          return counts.indexOf(Math.max(...counts));
        };
        const { terms, uncorrected } = regression.byReference[clusterOf(0)];
        found[at].push(
          [terms, uncorrected ?? terms].map((all) => all.find(({ cluster }) => cluster === clusterOf(k - 1))),
        );
        entropies.push(selection[0].entropy);
      }
    }
    Object.entries(EFFECTS).forEach(([effect, [truth]], at) => {
      const [corrected, plain] = [0, 1].map((which) => ({
        bias: mean(found[at].map((both) => both[which].estimate)) / truth - 1,
        coverage: mean(
          found[at].map((both) => Number(both[which].lower <= truth && truth <= both[which].upper)),
        ),
      }));
      checks.push(corrected);
      table.push([
        name,
        mean(entropies).toFixed(2),
        effect,
        ...[corrected, plain].flatMap(({ bias, coverage }) => [bias, coverage].map(percent)),
      ]);
    });
  }
  printTable(table);
  printTarget(
    'corrected effects are within 5% of the truth',
    checks.every(({ bias }) => Math.abs(bias) <= 0.05),
  );
  printTarget(
    'their intervals cover 92% to 98%',
    checks.every(({ coverage }) => coverage >= 0.92 && coverage <= 0.98),
  );
}
