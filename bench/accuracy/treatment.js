// Whether a treatment's corrected effects by class are unbiased, and the tests across classes keep their level.
import { latentClasses } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const FIT = {
  structure: false,
  bootstraps: 0,
  standardErrors: false,
  starts: 2,
  workers: 0,
  covariance: 'EEI',
};

const sixItems = ({ uniform }, c) => times(6, () => Number(uniform() < (c ? 0.77 : 0.23)));
/** The `effects` are those of the treatment in each class. `gaps` is the share of each outcome and of age that is missing. */
const DESIGNS = {
  'two classes': { shares: [0.6, 0.4], effects: [-1, 1], gaps: 0, items: sixItems },
  'three classes': {
    shares: [0.45, 0.3, 0.25],
    effects: [-1, 1, -1.2],
    gaps: 0,
    items: ({ normal }, c) => times(4, (j) => normal() + 1.5 * (c > 0 && j % 2 === c - 1) + 0.5 * c),
  },
  'two classes, with gaps': { shares: [0.6, 0.4], effects: [-1, 1], gaps: 0.2, items: sixItems },
};
const COMMON_EFFECT = 0.5;

/** Each draws an outcome from its linear predictor. The counts are overdispersed. */
const KINDS = {
  linear: ({ normal }, score) => score + 1.5 * normal(),
  logistic: ({ uniform }, score) => Number(uniform() < 1 / (1 + Math.exp(0.3 - score))),
  poisson: ({ poisson, gamma }, score, span) => poisson((span * Math.exp(score) * gamma(2)) / 2),
  multinomial({ uniform }, score) {
    const odds = Math.exp(score - 0.5);
    const draw = uniform() * (1 + 2 * odds);
    return draw < 1 ? 'a' : draw < 1 + odds ? 'b' : 'c';
  },
};

/** With `isNull`, the treatment has one effect in all classes, and the outcome `noise` goes with no class. */
function trial({ shares, effects, gaps, items }, random, { subjects, isNull }) {
  const { uniform, normal, between } = random;
  const seen = (value) => (uniform() < gaps ? null : value);
  return times(subjects, () => {
    let left = uniform();
    const truth = shares.findIndex((share, c) => (left -= share) < 0 || c === shares.length - 1);
    const [arm, age, span] = [Number(uniform() < 0.5), normal(), between(0.5, 3)];
    const score = 0.3 * truth + 0.3 * age + arm * (isNull ? COMMON_EFFECT : effects[truth]);
    const [death, end] = [-Math.log(1 - uniform()) / (0.1 * Math.exp(score)), between(2, 10)];
    return {
      ...Object.fromEntries(items(random, truth).map((value, j) => [`item${j}`, value])),
      ...Object.fromEntries(
        Object.entries(KINDS).map(([kind, draw]) => [kind, seen(draw(random, score, span))]),
      ),
      ...{ truth, arm, span, age: seen(age), years: Math.min(death, end), cox: Number(death < end) },
      noise: seen(KINDS.poisson(random, 0.3 * age, span)),
    };
  });
}

/** The treatments, the overall test of the last outcome, and the class that most of each cluster's subjects are of. */
async function analyse(name, replicate, { subjects, isNull }) {
  const design = DESIGNS[name];
  const k = design.shares.length;
  const data = trial(design, draws(`treatment ${name} ${replicate} ${isNull}`), { subjects, isNull });
  const result = await latentClasses(data, {
    ...FIT,
    k,
    seed: replicate,
    columns: Object.keys(data[0]).filter((column) => column.startsWith('item')),
    survival: ['years', 'cox'],
    outcome: [...Object.keys(KINDS), ...(isNull ? ['noise'] : [])],
    outcomeFamily: { poisson: 'poisson', ...(isNull && { noise: 'poisson' }) },
    exposure: 'span',
    adjust: ['age'],
    treatment: 'arm',
  });
  const counts = times(k, () => times(k, () => 0));
  result.labels.forEach((label, row) => counts[label][data[row].truth]++);
  const classes = counts.map((row) => row.indexOf(Math.max(...row)));
  return { treatments: result.treatments, overall: result.regressions.at(-1).overall, classes };
}

const rejected = (tests) => mean(tests.map(({ p }) => Number(p < 0.05)));

/** The largest bias and the least coverage among the classes. */
function accuracy(runs, at, effects, part) {
  const byClass = effects.map((truth, c) => {
    const found = runs.flatMap(({ treatments, classes }) =>
      (treatments[at][part] ?? treatments[at].effects).filter(({ cluster }) => classes[cluster] === c),
    );
    return {
      bias: mean(found.map(({ estimate }) => estimate)) / truth - 1,
      coverage: mean(found.map(({ lower, upper }) => Number(lower <= truth && truth <= upper))),
    };
  });
  return {
    bias: byClass.map(({ bias }) => bias).sort((a, b) => Math.abs(b) - Math.abs(a))[0],
    coverage: Math.min(...byClass.map(({ coverage }) => coverage)),
  };
}

async function repeated(name, replicates, setting) {
  const runs = [];
  for (let replicate = 0; replicate < replicates; replicate++)
    runs.push(await analyse(name, replicate, setting));
  return runs;
}

async function level(name, replicates, subjects) {
  const runs = await repeated(name, replicates, { subjects, isNull: true });
  const rows = [
    ...runs[0].treatments
      .slice(0, -1)
      .map(({ family }, at) => [
        `interaction, ${family}`,
        rejected(runs.map(({ treatments }) => treatments[at].interaction)),
      ]),
    ['overall, counts', rejected(runs.map(({ overall }) => overall))],
  ];
  printTable([[name, 'rejected'], ...rows.map(([test, share]) => [test, percent(share)])]);
  printTarget(
    'each test rejects a true null in 2% to 8%',
    rows.every(([, share]) => share >= 0.02 && share <= 0.08),
  );
}

async function bias(name, replicates, subjects) {
  const runs = await repeated(name, replicates, { subjects, isNull: false });
  const rows = runs[0].treatments.map(({ family }, at) => [
    family,
    ...['effects', 'uncorrected'].map((part) => accuracy(runs, at, DESIGNS[name].effects, part)),
  ]);
  printTable([
    [name, 'worst bias', 'least coverage', 'uncorrected', 'least coverage'],
    ...rows.map(([family, ...both]) => [
      family,
      ...both.flatMap((each) => [each.bias, each.coverage].map(percent)),
    ]),
  ]);
  printTarget(
    'the corrected effects by class are within 5% of the truth',
    rows.every(([, corrected]) => Math.abs(corrected.bias) <= 0.05),
  );
}

export const treatmentStudies = {
  'treatment-level-two': () => level('two classes', 500, 1000),
  'treatment-level-three': () => level('three classes', 400, 1000),
  'treatment-level-gaps': () => level('two classes, with gaps', 200, 600),
  'treatment-bias-two': () => bias('two classes', 200, 2000),
  'treatment-bias-three': () => bias('three classes', 400, 2000),
  'treatment-bias-gaps': () => bias('two classes, with gaps', 50, 3000),
};
