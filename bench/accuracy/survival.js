// Whether corrected incidences are unbiased under delayed entry, and the test of proportional hazards has its level.
import { latentClasses } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const SUBJECTS = 1000;
const REPLICATES = 300;
const FIT = { structure: false, bootstraps: 0, standardErrors: false, starts: 3, workers: 0, k: 2 };
const ROLES = { survival: ['exit', 'status'], event: 1, censoring: [0], entry: 'entry' };
const ITEMS = times(6, (j) => `item${j}`);
// Per class, of the event and of the competing cause.
const HAZARDS = [
  [0.05, 0.1],
  [0.2, 0.05],
];
const HORIZON = 5;
// The chance that an item has the answer of its class.
const DESIGNS = { 'six items, weak': 0.733, 'six items, strong': 0.828 };

function cohort(name, replicate) {
  const { uniform } = draws(`survival ${name} ${replicate}`);
  const rows = [];
  while (rows.length < SUBJECTS) {
    const truth = Number(uniform() < 0.35);
    const entry = Math.max(0, 5 * uniform() - 2);
    const ends = [
      entry + 2 + 8 * uniform(),
      ...HAZARDS[truth].map((rate) => -Math.log(1 - uniform()) / rate),
    ];
    const exit = Math.min(...ends);
    const items = ITEMS.map((item) => [item, Number(uniform() < DESIGNS[name] === Boolean(truth))]);
    if (exit > entry)
      rows.push({ ...Object.fromEntries(items), truth, entry, exit, status: ends.indexOf(exit) });
  }
  return rows;
}

function trueIncidence([event, competing]) {
  return (event / (event + competing)) * (1 - Math.exp(-(event + competing) * HORIZON));
}

export async function survival() {
  const table = [['', 'class', 'incidence', 'bias', 'coverage', 'uncorrected', 'coverage', 'test rejects']];
  const biases = [];
  for (const name of Object.keys(DESIGNS)) {
    const found = HAZARDS.map(() => []);
    const rejections = [];
    for (let replicate = 0; replicate < REPLICATES; replicate++) {
      const data = cohort(name, replicate);
      const result = await latentClasses(data, { ...FIT, ...ROLES, columns: ITEMS, seed: replicate });
      const isSwapped = mean(data.map(({ truth }, row) => Number(truth === result.labels[row]))) < 0.5;
      result.survival.curves.forEach((curve, c) => {
        const at = curve.time.findLastIndex((time) => time <= HORIZON);
        const figures = (each) => [each.incidence[at], each.incidenceLower[at], each.incidenceUpper[at]];
        found[isSwapped ? 1 - c : c].push([curve, curve.uncorrected ?? curve].map(figures));
      });
      rejections.push(Number(result.regression.proportionalHazards.global.p < 0.05));
    }
    found.forEach((all, c) => {
      const truth = trueIncidence(HAZARDS[c]);
      const bias = (side) => mean(all.map((each) => each[side][0])) - truth;
      const coverage = (side) =>
        mean(all.map((each) => Number(each[side][1] <= truth && truth <= each[side][2])));
      const figures = [0, 1].flatMap((side) => [bias(side).toFixed(3), percent(coverage(side))]);
      table.push([name, String(c), truth.toFixed(3), ...figures, percent(mean(rejections))]);
      biases.push(Math.abs(bias(0) / bias(1)));
    });
  }
  printTable(table);
  printTarget(
    'The correction removes two thirds of the bias in each incidence',
    biases.every((share) => share < 1 / 3),
  );
}
