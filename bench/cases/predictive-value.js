import { latentClasses, simulate } from '../../dist/index.js';
import { draws } from '../accuracy/draws.js';
import { timeOnce } from '../support.js';

const ROWS = 100_000;
const OUTCOMES = { AUC: { outcome: 'ill' }, concordance: { survival: ['years', 'died'] } };

function cohort() {
  const { id, truth, ...columns } = simulate.blobs({ rows: ROWS, dimensions: 20, missing: 0.1 });
  const { uniform, normal } = draws('predictive value');
  const age = truth.map(normal);
  const risks = truth.map((group, row) => Math.exp(0.4 * group + 0.5 * age[row]));
  const deaths = risks.map((risk) => -Math.log(1 - uniform()) / (0.03 * risk));
  const outcomes = {
    ill: risks.map((risk) => Number(uniform() < risk / (4 + risk))),
    years: deaths.map((death) => Math.min(death, 10)),
    died: deaths.map((death) => Number(death < 10)),
  };
  return { data: { id, ...columns, age, ...outcomes }, columns: Object.keys(columns) };
}

function fit(more) {
  const { data, columns } = cohort();
  const options = { columns, k: 3, structure: false, bootstraps: 0, workers: 0, ...more };
  return timeOnce(() => latentClasses(data, options));
}

export const predictiveCases = [
  {
    name: 'predictive-value',
    title:
      'latentClasses on 100,000 × 20 numbers with missing values, k = 3, one thread: alone, with a regression, and with `predictiveValue` too',
    contenders: [
      { name: 'fit', run: () => fit({}) },
      ...Object.entries(OUTCOMES).flatMap(([measure, outcome]) => [
        { name: `before ${measure}`, run: () => fit({ ...outcome, adjust: ['age'] }) },
        { name: measure, run: () => fit({ ...outcome, adjust: ['age'], predictiveValue: true }) },
      ]),
    ],
    ratios: Object.keys(OUTCOMES).map((measure) => ({
      name: `time added for the ${measure}, over that of the fit`,
      value: (figures) =>
        (figures(measure).seconds - figures(`before ${measure}`).seconds) / figures('fit').seconds,
      isCost: true,
    })),
  },
];
