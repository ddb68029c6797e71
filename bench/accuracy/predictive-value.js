// Whether noise scores as chance, how often the classes are then said to add, and whether the intervals are honest.
import { latentClasses, miKMeans } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const REPLICATES = 200;
const FIT = { structure: false, bootstraps: 0, workers: 0, predictiveValue: true };
const MODELS = ['base', 'clusters', 'variables'];
const share = (values, holds) => percent(mean(values.map((value) => Number(holds(value)))));
const covers = ({ lower, upper }, truth) => lower <= truth && truth <= upper;

/** Three groups in the variables, and an outcome that has nothing to do with them. A clinic has a rate of its own. */
function noiseTable(name, replicate, { rows, variables, rate, missing = 0, clinics }) {
  const { uniform, normal, whole } = draws(`predictive noise ${name} ${replicate}`);
  const ofClinics = times(clinics ?? 1, () => ({
    risk: clinics ? 0.4 * (uniform() - 0.5) : 0,
    shift: normal(),
  }));
  return times(rows, (row) => {
    const [group, clinic] = [whole(0, 2), row % ofClinics.length];
    const { risk, shift } = ofClinics[clinic];
    const cell = (j) => (uniform() < missing ? null : normal() + 3 * (j % 3 === group) + 0.5 * shift);
    return {
      ...Object.fromEntries(times(variables, (j) => [`x${j}`, cell(j)])),
      ...(clinics && { clinic, weight: 0.5 + 2 * uniform() }),
      age: normal(),
      ill: Number(uniform() < rate + risk),
    };
  });
}

const NOISE = {
  '200 rows, 50 variables': { rows: 200, variables: 50, rate: 0.5 },
  '200 rows, 6 variables, 12% events': { rows: 200, variables: 6, rate: 0.12 },
  '1,000 rows, 10% missing': { rows: 1000, variables: 6, rate: 0.3, missing: 0.1 },
  '6,000 rows, no covariate': { rows: 6000, variables: 3, rate: 0.3, adjust: [] },
  '900 rows in 30 clinics, weighted': { rows: 900, variables: 6, rate: 0.3, clinics: 30 },
};

export async function predictiveNoise() {
  const table = [['', ...MODELS, 'holds 0.5', 'classes add', 'classes lose', 'add nothing']];
  let farthest = 0;
  for (const [name, design] of Object.entries(NOISE)) {
    const found = [];
    for (let replicate = 0; replicate < REPLICATES; replicate++) {
      const data = noiseTable(name, replicate, design);
      const { adjust = ['age'], variables } = design;
      const columns = times(variables, (j) => `x${j}`);
      const options = { ...FIT, k: 3, columns, outcome: 'ill', adjust, seed: replicate };
      const survey = design.clinics && { psu: 'clinic', samplingWeights: 'weight' };
      const result = await (design.clinics || design.missing
        ? latentClasses(data, { ...options, ...survey, starts: 2, standardErrors: false, robust: false })
        : miKMeans(data, options));
      if (result.predictiveValue.verdict) found.push(result.predictiveValue);
    }
    const means = MODELS.map((model) => mean(found.map((each) => each[model].estimate)));
    farthest = Math.max(farthest, ...means.map((value) => Math.abs(value - 0.5)));
    table.push([
      name,
      ...means.map((value) => value.toFixed(3)),
      share(
        found.flatMap((each) => MODELS.map((model) => each[model])),
        (each) => covers(each, 0.5),
      ),
      share(found, ({ verdict }) => verdict.classes === 'add'),
      share(found, ({ verdict }) => verdict.againstVariables === 'worse'),
      share(found, ({ verdict }) => verdict.classes === 'nothing'),
    ]);
  }
  printTable(table);
  printTarget('every mean AUC within 0.02 of 0.5', farthest <= 0.02);
}

/** Two classes that the items all but give away. The class and the age act on each outcome. */
function subject({ uniform, normal }) {
  const [truth, age] = [Number(uniform() < 0.4), normal()];
  const risk = truth + 0.6 * age;
  const [death, end] = [-Math.log(1 - uniform()) / (0.05 * Math.exp(risk)), 2 + 8 * uniform()];
  return {
    ...Object.fromEntries(times(3, (j) => [`x${j}`, normal() + 4 * truth])),
    ...{ age, risk, years: Math.min(death, end), died: Number(death < end) },
    ill: Number(uniform() < 1 / (1 + Math.exp(1.2 - risk))),
    level: risk + 1.5 * normal(),
  };
}

/** The true concordance of the age, and of the whole risk, from independent pairs. */
function trueConcordances(comesFirst) {
  const random = draws('predictive truth');
  const sums = { pairs: 0, age: 0, risk: 0 };
  while (sums.pairs < 300_000) {
    const pair = [subject(random), subject(random)];
    for (const [a, b] of [pair, pair.toReversed()]) {
      if (!comesFirst(a, b)) continue;
      sums.pairs++;
      sums.age += Number(a.age > b.age);
      sums.risk += Number(a.risk > b.risk);
    }
  }
  return [sums.age / sums.pairs, sums.risk / sums.pairs];
}

export async function predictiveCoverage() {
  const truths = {
    died: trueConcordances((a, b) => a.died && a.years < b.years),
    ill: trueConcordances((a, b) => a.ill > b.ill),
    level: [0.36, 0.36 + 0.24].map((explained) => explained / (0.6 + 2.25)),
  };
  const found = [];
  for (let replicate = 0; replicate < REPLICATES; replicate++) {
    const random = draws(`predictive coverage ${replicate}`);
    const data = times(500, () => subject(random));
    const outcomes = { survival: ['years', 'died'], outcome: ['ill', 'level'], adjust: ['age'] };
    const result = await miKMeans(data, { ...FIT, ...outcomes, k: 2, exclude: ['risk'], seed: replicate });
    found.push(result.predictiveValues);
  }
  const table = [
    ['500 rows', 'true gain', 'mean gain', 'covers base', 'classes', 'gain', 'classes add', 'add nothing'],
  ];
  Object.values(truths).forEach(([base, clusters], at) => {
    const values = found.map((each) => each[at]);
    table.push([
      values[0].measure,
      (clusters - base).toFixed(3),
      mean(values.map(({ differences }) => differences.clustersVsBase.estimate)).toFixed(3),
      share(values, (each) => covers(each.base, base)),
      share(values, (each) => covers(each.clusters, clusters)),
      share(values, ({ differences }) => covers(differences.clustersVsBase, clusters - base)),
      share(values, ({ verdict }) => verdict.classes === 'add'),
      share(values, ({ verdict }) => verdict.classes === 'nothing'),
    ]);
  });
  printTable(table);
}
