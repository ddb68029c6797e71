// Whether latentClasses finds the number of classes when pairs of items go together, and adds no pair when none do.
import seedrandom from 'seedrandom';
import { latentClasses } from '../../dist/index.js';
import { mean, percent, printTable, printTarget } from './report.js';

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 90_000);
const TABLES = Number(process.env.TABLES ?? 20);
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** The second item of a pair copies the first in some share of the rows, which is not the model that is fitted. */
function itemTable(seed, { k, levels, pairs }) {
  const uniform = seedrandom(`pairs ${seed}`);
  const pick = (list) => list[Math.floor(uniform() * list.length)];
  const [rows, items] = [pick([600, 1200, 3000]), pick([8, 10, 14]) + k - 2];
  const copying = times(pairs, () => 0.35 + 0.45 * uniform());
  // Each item is high in some classes and low in the others, in turn.
  const splits = {
    1: [[0]],
    2: [
      [0, 1],
      [0, 1],
      [1, 0],
    ],
    3: [
      [0, 1, 1],
      [0, 0, 1],
      [0, 1, 0],
    ],
  }[k];
  const chances = times(items, (j) =>
    splits[j % splits.length].map((high) => (high ? 0.65 : 0.1) + 0.15 * uniform()),
  );
  const data = times(rows, () => {
    const c = Math.floor(k * uniform() ** 1.3);
    const answers = chances.map(
      (byClass) => times(levels - 1, () => uniform() < byClass[c]).filter(Boolean).length,
    );
    copying.forEach((share, pair) => {
      if (uniform() < share) answers[2 * pair + 1] = answers[2 * pair];
    });
    return Object.fromEntries(answers.map((answer, j) => [`x${j}`, uniform() < 0.03 ? null : answer]));
  });
  const kinds = Object.fromEntries(times(items, (j) => [`x${j}`, levels === 2 ? 'binary' : 'ordinal']));
  return { data, kinds, truth: times(pairs, (pair) => `x${2 * pair},x${2 * pair + 1}`) };
}

const DESIGNS = [
  { k: 2, levels: 2, pairs: 1 },
  { k: 2, levels: 2, pairs: 3 },
  { k: 3, levels: 2, pairs: 2 },
  { k: 2, levels: 3, pairs: 2 },
  { k: 1, levels: 2, pairs: 2 },
  { k: 1, levels: 2, pairs: 0 },
  { k: 2, levels: 2, pairs: 0 },
  { k: 3, levels: 2, pairs: 0 },
  { k: 2, levels: 3, pairs: 0 },
];

export async function classesPairs() {
  const runs = [];
  for (const design of DESIGNS) {
    for (const seed of times(TABLES, (at) => FIRST_SEED + runs.length + at)) {
      const { data, kinds, truth } = itemTable(seed, design);
      const { k, pairs } = await latentClasses(data, { kinds, seed, standardErrors: false });
      const found = pairs.map(({ columns }) => String(columns));
      runs.push({
        design,
        rightK: Number(k === design.k),
        allFound: Number(truth.every((pair) => found.includes(pair))),
        anyFalse: Number(found.some((pair) => !truth.includes(pair))),
      });
    }
  }
  const share = (field, holds) => mean(runs.filter(({ design }) => holds(design)).map((run) => run[field]));
  printTable([
    ['classes', 'levels', 'pairs', 'k right', 'all pairs found', 'a false pair'],
    ...DESIGNS.map((design) => [
      ...Object.values(design),
      ...['rightK', 'allFound', 'anyFalse'].map((field) => percent(share(field, (each) => each === design))),
    ]),
  ]);
  const rightK = share('rightK', ({ pairs }) => pairs > 0);
  const falsePairs = share('anyFalse', ({ pairs }) => pairs === 0);
  printTarget(`with pairs, k is right in 90% (${percent(rightK)})`, rightK >= 0.9);
  printTarget(`with none, one is added in at most 5% (${percent(falsePairs)})`, falsePairs <= 0.05);
}
