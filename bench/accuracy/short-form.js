// Whether a short form's stated accuracy is that on fresh subjects, and its probabilities hold with a blank too.
import * as lacuna from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const { incompleteFuzzy, latentClasses, miFuzzy, miKMeans, predict, shortForm, simulate, zeroInflated } =
  lacuna;
const REPLICATES = Number(process.env.REPLICATES ?? 20);
const FRESH = 5000;
const FIT = { structure: false, bootstraps: 0, workers: 0, k: 3, exclude: ['truth'] };
const CLASSES = { standardErrors: false, starts: 5 };

const pick = (data, keep) =>
  Object.fromEntries(
    Object.entries(data).map(([name, values]) => [name, values.filter((_, row) => keep(row))]),
  );
const blobs = (options) => (rows, seed) => simulate.blobs({ rows, seed, separation: 4, ...options });
const mixed = (options) => (rows, seed) => simulate.mixed({ rows, seed, ...options });
const items = (binary) => mixed({ continuous: 0, nominal: 0, counts: 0, binary, separation: 3 });

/** Two classes with one center. */
function spreads(rows, seed) {
  const { uniform, normal } = draws(`short form spreads ${seed}`);
  const truth = times(rows, () => Number(uniform() < 0.4));
  const column = (j) => [`x${j}`, truth.map((wide) => normal() * (wide && j < 4 ? 4 : 1))];
  return { truth, ...Object.fromEntries(times(6, column)) };
}

/** A row for each pattern of answers, with its `count`. */
function collapsed({ id, truth, ...answers }) {
  const patterns = new Map();
  id.forEach((_, row) => {
    const cells = Object.entries(answers).map(([name, values]) => [name, values[row]]);
    const count = (patterns.get(String(cells))?.count ?? 0) + 1;
    patterns.set(String(cells), { ...Object.fromEntries(cells), truth: truth[0], count });
  });
  return [...patterns.values()];
}

const DESIGNS = {
  'mixed columns': [latentClasses, mixed({}), 1000, CLASSES],
  'mixed, 200 rows': [latentClasses, mixed({}), 200, CLASSES],
  'mixed, 20% missing': [latentClasses, mixed({ missing: 0.2, mechanism: 'MAR' }), 1000, CLASSES],
  'a class of 4%': [latentClasses, mixed({ shares: [0.6, 0.36, 0.04], separation: 3 }), 1000, CLASSES],
  'spread alone': [latentClasses, spreads, 1000, { ...CLASSES, k: 2 }],
  'counted patterns': [latentClasses, items(6), 2000, { ...CLASSES, frequencyWeights: 'count' }, collapsed],
  '50 columns, 200 rows': [miKMeans, blobs({ dimensions: 50 }), 200, {}],
  miFuzzy: [miFuzzy, blobs({ dimensions: 8 }), 1000, {}],
  incompleteFuzzy: [incompleteFuzzy, blobs({ dimensions: 8, missing: 0.1 }), 1000, {}],
  zeroInflated: [zeroInflated, (rows, seed) => simulate.lognormal({ rows, seed }), 1000, { k: 2 }],
};

/** The share who get the full model's class, and the mean probability that the form gives its own choice. */
async function onFresh(form, fresh, classes) {
  const { labels, certainty } = await predict(form, fresh);
  const rows = [...classes.keys()].filter((row) => classes[row] >= 0);
  return {
    accuracy: mean(rows.map((row) => Number(labels[row] === classes[row]))),
    certainty: mean(rows.map((row) => certainty[row] ?? 0)),
  };
}

async function replicate([method, generate, rows, options, reshape = (data) => data], seed) {
  const all = generate(rows + FRESH, seed);
  const [data, fresh] = [reshape(pick(all, (row) => row < rows)), pick(all, (row) => row >= rows)];
  const result = await method(data, { ...FIT, ...options, seed });
  const form = await shortForm(result, data, { seed, workers: 0 });
  const classes = (await predict(result, fresh)).labels;
  const { accuracy } = await onFresh(form, fresh, classes);
  const blanked = await onFresh(form, { ...fresh, [form.variables[0]]: classes.map(() => null) }, classes);
  return { form, accuracy, excess: blanked.certainty - blanked.accuracy };
}

export async function shortFormAccuracy() {
  const head = [
    '',
    'variables',
    'stated',
    'fresh',
    'bias',
    'mean error',
    'coverage',
    'too sure with a blank',
  ];
  const [table, biases] = [[head], []];
  const points = (share) => (100 * share).toFixed(1);
  for (const [name, design] of Object.entries(DESIGNS)) {
    const found = [];
    for (let at = 0; at < REPLICATES; at++) found.push(await replicate(design, 8000 + at));
    const average = (figure) => mean(found.map(figure));
    biases.push(average(({ form, accuracy }) => form.accuracy - accuracy));
    table.push([
      name,
      average(({ form }) => form.variables.length).toFixed(1),
      percent(average(({ form }) => form.accuracy)),
      percent(average(({ accuracy }) => accuracy)),
      points(biases.at(-1)),
      points(average(({ form, accuracy }) => Math.abs(form.accuracy - accuracy))),
      percent(average(({ form, accuracy }) => Number(form.lower <= accuracy && accuracy <= form.upper))),
      points(average(({ excess }) => excess)),
    ]);
  }
  printTable(table);
  printTarget(
    'In each design the stated accuracy is on average within 2 points of that on fresh subjects',
    biases.every((bias) => Math.abs(bias) <= 0.02),
  );
}
