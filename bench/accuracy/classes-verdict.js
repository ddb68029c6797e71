// latentClasses' headline on categorical items: of one group with traits of several shapes, and of true classes.
import { latentClasses, simulate } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { oneGroupTable } from './one-group-tables.js';
import { mean, percent, printTable, printTarget } from './report.js';

// The verdict was developed on seeds below 60,000.
const FIRST_SEED = 70_000;
const VERDICTS = ['distinct', 'ordered', 'none', 'undecided'];

const skewed = ({ gamma }, shape) => (gamma(shape) - shape) / Math.sqrt(shape);

/** Each gives the rule for a subject: their `traits`, and the `style` by which they stretch the scale. */
const POPULATIONS = {
  'one normal trait': (random) => () => ({ traits: [random.normal()] }),
  'one skewed trait'(random) {
    const shape = random.between(0.7, 4);
    return () => ({ traits: [skewed(random, shape)] });
  },
  'correlated traits'({ normal, whole, between }) {
    const [count, shared] = [whole(2, 4), between(0, 0.7)];
    return () => {
      const common = Math.sqrt(shared) * normal();
      return { traits: times(count, () => common + Math.sqrt(1 - shared) * normal()) };
    };
  },
  'several skewed traits'(random) {
    const [count, shape] = [random.whole(2, 3), random.between(1, 4)];
    return () => ({ traits: times(count, () => skewed(random, shape)) });
  },
  'a trait and response styles': (random) => () => ({
    traits: [random.normal()],
    style: Math.exp(0.5 * random.normal()),
  }),
};

/** Items of 2 to 5 levels, a fifth of them reversed. `scoreOn(j)` gives each subject's normal score on item j. */
function itemTable(seed, { between, whole, uniform }, width, scoreOn) {
  const levels = uniform() < 0.5 ? 2 : whole(3, 5);
  const columns = times(width, (j) => {
    const [center, sign] = [between(-0.6, 0.6), uniform() < 0.2 ? -1 : 1];
    const cuts = times(levels - 1, (at) => center + 0.8 * (at - (levels - 2) / 2));
    return [`X${j + 1}`, scoreOn(j).map((score) => cuts.filter((cut) => sign * score > cut).length)];
  });
  const complete = Object.fromEntries(columns);
  return simulate.removeCells(complete, { missing: between(0, 0.15), seed, columns: Object.keys(complete) });
}

function traitTable(seed, population) {
  const random = draws(`traits/${seed}`);
  const { between, logBetween, normal } = random;
  const subjects = times(logBetween(100, 3000), population(random));
  const strength = between(0.5, 0.9);
  return itemTable(seed, random, logBetween(4, 24), (j) => {
    const loading = strength * between(0.8, 1);
    return subjects.map(
      ({ traits, style = 1 }) =>
        style * (loading * traits[j % traits.length] + Math.sqrt(1 - loading * loading) * normal()),
    );
  });
}

/** Two to four classes, any two of which are 2 standard deviations apart on half of the items. */
function classTable(seed) {
  const random = draws(`classes/${seed}`);
  const { whole, logBetween, normal } = random;
  const k = whole(2, 4);
  const classes = times(logBetween(300, 3000), () => whole(0, k - 1));
  const signs = [
    [1, 1, 1, 1],
    [1, -1, 1, -1],
    [1, 1, -1, -1],
    [1, -1, -1, 1],
  ];
  return itemTable(seed, random, 4 * whole(3, 5), (j) => classes.map((c) => signs[c][j % 4] + normal()));
}

const ONE_GROUP = {
  ...Object.fromEntries(
    Object.entries(POPULATIONS).map(([name, population]) => [name, (seed) => traitTable(seed, population)]),
  ),
  'Likert items of one-group': (seed) => oneGroupTable(seed, 'Likert items').data,
  'binary items of one-group': (seed) => oneGroupTable(seed, 'binary items').data,
};

export async function classesVerdict({ tables = 40, firstSeed = FIRST_SEED } = {}) {
  let seed = firstSeed;
  async function outcomesOf(tableFor) {
    const outcomes = [];
    for (let count = 0; count < tables; count++, seed++) {
      const { verdict, closeCall } = await latentClasses(tableFor(seed), { seed, standardErrors: false });
      outcomes.push({ kind: verdict.kind, close: Number(closeCall !== null) });
    }
    return outcomes;
  }
  const shareOf = (some, wanted) => mean(some.map(({ kind }) => Number(kind === wanted)));
  const closeIn = (some) => mean(some.map(({ close }) => close));
  const row = ([name, some]) => [
    name,
    some.length,
    ...VERDICTS.map((kind) => percent(shareOf(some, kind))),
    percent(closeIn(some)),
  ];
  const byKind = [];
  for (const [name, tableFor] of Object.entries(ONE_GROUP)) byKind.push([name, await outcomesOf(tableFor)]);
  const all = byKind.flatMap(([, some]) => some);
  const clear = await outcomesOf(classTable);
  printTable([
    ['', 'tables', ...VERDICTS, 'close call'],
    ...[...byKind, ['all of one group', all], ['classes well apart', clear]].map(row),
  ]);
  printTarget('distinct groups are claimed in at most 5% of one group', shareOf(all, 'distinct') <= 0.05);
  printTarget('and in 90% of classes well apart', shareOf(clear, 'distinct') >= 0.9);
  printTarget('of which at most 5% are close calls', closeIn(clear) <= 0.05);
}
