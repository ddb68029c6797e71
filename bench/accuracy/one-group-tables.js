// Tables of one group, as patients' data have them. Most kinds are no Gaussian copula, which the test's reference is.
import { simulate } from '../../dist/index.js';
import { draws, times } from './draws.js';

const logistic = (x) => 1 / (1 + Math.exp(-x));
const rounded = (value) => Number(value.toPrecision(3));

/** Each makes a column's rule: from a subject's shared `trait`, their `score` on this column and their `spread`. */
const COLUMNS = {
  normal:
    () =>
    ({ score }) =>
      rounded(50 + 10 * score),
  'log-normal'({ between }) {
    const sd = between(0.4, 1.4);
    return ({ score }) => rounded(Math.exp(sd * score));
  },
  gamma({ between, gamma }) {
    const shape = between(0.6, 4);
    return ({ trait }) => rounded(gamma(shape) * Math.exp(0.5 * trait));
  },
  'heavy tails':
    () =>
    ({ score, spread }) =>
      score * spread,
  counts({ between, poisson, gamma, uniform }) {
    const [rate, overdispersed] = [Math.exp(between(-0.7, 3)), uniform() < 0.5];
    return ({ trait }) => poisson(rate * Math.exp(0.6 * trait) * (overdispersed ? gamma(2) / 2 : 1));
  },
  'zero-inflated counts'({ between, poisson, uniform }) {
    const [rate, zeros] = [Math.exp(between(0.5, 3)), between(0.1, 0.5)];
    return ({ trait }) => (uniform() < zeros ? 0 : poisson(rate * Math.exp(0.4 * trait)));
  },
  'Likert items'({ between, whole }) {
    const [first, step] = [between(-1.5, 0.5), between(0.5, 0.9)];
    const cuts = times(whole(3, 6), (at) => first + step * at);
    return ({ score }) => cuts.filter((cut) => score > cut).length;
  },
  'binary items'({ between, uniform }) {
    const level = between(-2, 1);
    return ({ trait }) => Number(uniform() < logistic(level + 2.2 * trait));
  },
};
const MIXED = [
  ...Object.values(COLUMNS),
  // An age within the limits of a trial, and a category that leans on the trait.
  () =>
    ({ score }) =>
      Math.round(40 + 40 * logistic(1.7 * score)),
  ({ normal }) =>
    ({ trait }) => {
      const leanings = [trait, 0, -trait].map((lean) => lean + normal());
      return 'abc'[leanings.indexOf(Math.max(...leanings))];
    },
];

export const KINDS = [...Object.keys(COLUMNS), 'mixed'];

export function oneGroupTable(seed, kind = KINDS[seed % KINDS.length]) {
  const random = draws(`one group/${seed}`);
  const { between, whole, logBetween, uniform, normal, gamma } = random;
  const [rows, width, factors, tails] = [
    logBetween(50, 5000),
    logBetween(2, 100),
    whole(1, 3),
    between(3, 6),
  ];
  const strength = uniform() < 0.2 ? 0 : between(0.3, 0.9);
  const columns = times(width, (j) => ({
    name: `X${j + 1}`,
    factor: j % factors,
    loading: strength * between(0.6, 1),
    draw: (COLUMNS[kind] ?? MIXED[whole(0, MIXED.length - 1)])(random),
  }));
  const subjects = times(rows, () => ({
    traits: times(factors, normal),
    spread: Math.sqrt(tails / 2 / gamma(tails / 2)),
  }));
  const complete = Object.fromEntries(
    columns.map(({ name, factor, loading, draw }) => [
      name,
      subjects.map(({ traits, spread }) => {
        const trait = loading * traits[factor];
        return draw({ trait, spread, score: trait + Math.sqrt(1 - loading * loading) * normal() });
      }),
    ]),
  );
  const names = Object.keys(complete);
  const missing = uniform() < 0.25 ? 0 : between(0, 0.3);
  const mechanism = uniform() < 0.5 && typeof complete.X1[0] === 'number' ? 'MAR' : 'MCAR';
  const data = simulate.removeCells(complete, { missing, mechanism, seed, columns: names });
  return { kind, rows, width, missing, mechanism, data, columns: names };
}
