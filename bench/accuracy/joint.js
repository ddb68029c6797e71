// The joint model's hazard ratios under delayed entry and dropout, and its verdict where the level predicts the event.
import { growthMixture } from '../../dist/index.js';
import { CLASSES, EFFECTS, JOINT, jointCohort, logHazard } from './joint-cohorts.js';
import { mean, percent, printTable, printTarget } from './report.js';

const FIRST_SEED = 100_000;
const COHORTS = { intervals: 500, single: 20 };
const MODEL = { ...JOINT, adjust: ['exposed'], degree: 1, random: 'slope', bootstraps: 0, workers: 0 };

/** For each true class, the fitted one that has most of it. */
const matched = (truth, labels) =>
  CLASSES.map((_, c) => {
    const counts = CLASSES.map(
      (__, label) => truth.filter((each, at) => each === c && labels[at] === label).length,
    );
    return counts.indexOf(Math.max(...counts));
  });

async function hazardRatios(seed) {
  const { data, truth } = jointCohort(seed);
  const result = await growthMixture(data, {
    ...MODEL,
    k: 3,
    robust: false,
    structure: false,
    starts: 6,
    seed,
  });
  const labels = matched(truth, result.labels);
  const { terms } = result.regression.byReference[labels[0]];
  const logs = CLASSES.map(({ causes }) => logHazard(causes[0], result.joint.causes[0].ratioTime));
  return [
    ...[1, 2].map((c) => ({
      ...terms.find(({ cluster }) => cluster === labels[c]),
      truth: logs[c] - logs[0],
    })),
    { ...terms.at(-1), truth: EFFECTS[0] },
  ];
}

export async function joint() {
  const found = [];
  for (let at = 0; at < COHORTS.intervals; at++) found.push(await hazardRatios(FIRST_SEED + at));
  const rows = ['class 1', 'class 2', 'exposed'].map((name, j) => {
    const terms = found.map((each) => each[j]);
    const [truth, estimate] = ['truth', 'estimate'].map((field) => mean(terms.map((term) => term[field])));
    const covers = (term) => term.lower !== null && term.lower <= term.truth && term.truth <= term.upper;
    return {
      name,
      truth,
      estimate,
      bias: estimate / truth - 1,
      coverage: mean(terms.map((term) => Number(covers(term)))),
    };
  });
  printTable([
    [`log hazard ratio, ${COHORTS.intervals} cohorts`, 'truth', 'mean', 'bias', 'coverage'],
    ...rows.map(({ name, truth, estimate, bias, coverage }) => [
      name,
      truth.toFixed(3),
      estimate.toFixed(3),
      percent(bias),
      percent(coverage),
    ]),
  ]);
  printTarget(
    'each is within 5% of the truth on average',
    rows.every(({ bias }) => Math.abs(bias) <= 0.05),
  );
  printTarget(
    'each interval covers in 92% to 98%',
    rows.every(({ coverage }) => coverage >= 0.92 && coverage <= 0.98),
  );
}

export async function sharedFrailty() {
  const found = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + COHORTS.single; seed++) {
    const { data } = jointCohort(seed, { subjects: 500, classes: [CLASSES[1]], frailty: 1 });
    const { k, selection } = await growthMixture(data, {
      ...MODEL,
      k: { min: 1, max: 3 },
      starts: 6,
      standardErrors: false,
      seed,
    });
    found.push({ claims: k > 1, byBic: selection.some(({ bic }) => bic > selection[0].bic) });
  }
  const share = (field) => mean(found.map((each) => Number(each[field])));
  console.log(
    `  ${COHORTS.single} single populations whose level predicts the event: BIC alone finds classes in ${percent(share('byBic'))}, the verdict in ${percent(share('claims'))}`,
  );
  printTarget('classes are claimed in at most 5%', share('claims') <= 0.05);
}
