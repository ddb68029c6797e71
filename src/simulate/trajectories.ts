import { sumOf } from '../data/sum.js';
import type { Columns } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { exp } from '../runtime/elementary.js';
import { optionError } from '../runtime/errors.js';
import { type OptionsOf, optionGroup, readOptions } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { flag, listOf, narrowed, numberFrom, oneOf, wholeNumber } from '../runtime/rules.js';
import { SUBJECTS, drawGroups, groupOptions, tabulateVisits } from './groups.js';

/** By its series, which gives the same bits everywhere. For arguments up to about 5. */
function sine(x: number): number {
  let sum = 0;
  let term = x;
  for (let order = 2; order < 40; order += 2) {
    sum += term;
    term *= (-x * x) / (order * (order + 1));
  }
  return sum;
}

/** Multiples of the intercept, from 1, as time runs from 0 to 1. */
const CURVES = {
  constant: () => 1,
  sine: (time: number) => 1 + (sine(Math.PI * (0.25 + 1.25 * time)) - Math.SQRT1_2) / 4,
  sigmoid: (time: number) => 1 + (1 / (1 + exp(12 * (0.5 - time))) - 1 / (1 + exp(6))) / 3,
};
type CurveName = keyof typeof CURVES;

const moderate = numberFrom(-1e9, 1e9);
const span = (side: string, holds: (value: number) => boolean) =>
  narrowed(
    listOf(moderate),
    `two ascending numbers ${side} 0`,
    (ends) => ends.length === 2 && ends[0] <= ends[1] && ends.every(holds),
  );

export const visitDataOptions = optionGroup('Data', {
  subjects: { ...SUBJECTS, default: 300 },
  k: {
    rule: wholeNumber(1, 200),
    help: 'The number of groups',
    otherwise: 'as many as `shapes`, `intercepts` or `shares` list, or else 3',
  },
  shapes: {
    rule: listOf(oneOf(Object.keys(CURVES) as CurveName[])),
    help: 'One per group',
    otherwise: 'the three in turn',
  },
  intercepts: {
    rule: listOf(moderate),
    help: 'Per group, the response at the earliest time',
    otherwise: '100 for the first three, then 20 more for each three',
  },
  visits: {
    rule: numberFrom(0, 10_000),
    default: 16,
    help: 'The mean of the Poisson number of visits beside the one at time 0',
  },
  minVisits: { rule: wholeNumber(2, 10_000), default: 3, help: 'The fewest such visits' },
  startRange: {
    rule: span('below', (value) => value < 0),
    default: [-365, -14],
    help: "The limits of a subject's first time",
  },
  endRange: {
    rule: span('above', (value) => value > 0),
    default: [182, 730],
    help: 'The limits of their last',
  },
  noise: {
    rule: numberFrom(0, 1e9),
    help: 'The SD of the normal noise',
    otherwise: 'a twentieth of the mean intercept',
  },
  noiseMean: { rule: moderate, default: 0, help: 'Its mean' },
  continuous: { rule: flag, default: false, help: 'Leave the times unrounded' },
  ...groupOptions,
});
export type VisitDataOptions = OptionsOf<typeof visitDataOptions>;

/** Long data in the design of clustra's generator: every subject is seen at their start, at time 0, at their end, and in between. */
export function trajectories(options?: VisitDataOptions): Columns {
  const given = readOptions(options, visitDataOptions);
  const { subjects, visits, minVisits, startRange, endRange, noiseMean, seed } = given;
  const k = given.k ?? (given.shapes ?? given.intercepts ?? given.shares)?.length ?? 3;
  const shapes =
    given.shapes ?? Array.from({ length: k }, (_, group) => Object.keys(CURVES)[group % 3] as CurveName);
  const intercepts = given.intercepts ?? shapes.map((_, group) => 100 + 20 * Math.floor(group / 3));
  if (k === 0 || shapes.length !== k || intercepts.length !== k) {
    throw optionError(`\`shapes\` and \`intercepts\` must each have a value for each of the ${k} groups.`);
  }
  checkCells(subjects * Math.ceil(1 + Math.max(visits, minVisits)), 4, 'Lower `subjects` or `visits`.');
  const { noise = Math.abs(sumOf(intercepts) / k) / 20 } = given;

  const random = new Random(seed, 'trajectories');
  const between = ([low, high]: readonly number[]) => {
    const time = low + (high - low) * random.uniform();
    return given.continuous ? time : Math.round(time) + 0;
  };
  return tabulateVisits(drawGroups(subjects, k, given.shares, random), (group) => {
    const ends = [between(startRange), between(endRange)];
    const further = Array.from({ length: Math.max(minVisits, random.poisson(visits)) - 2 }, () =>
      between(ends),
    );
    const times = [0, ...ends, ...further].sort((a, b) => a - b);
    return times.map((time) => {
      const level =
        intercepts[group] * CURVES[shapes[group]]((time - startRange[0]) / (endRange[1] - startRange[0]));
      return [time, level + noiseMean + noise * random.normal()];
    });
  });
}
