import { sumOf } from '../data/sum.js';
import type { Columns } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { exp } from '../runtime/elementary.js';
import { LacunaError } from '../runtime/errors.js';
import {
  type Rules,
  checkOptions,
  flag,
  listOf,
  numberRule,
  oneOf,
  rule,
  wholeNumber,
} from '../runtime/options.js';
import { DEFAULT_SEED, Random } from '../runtime/random.js';
import { type GroupOptions, drawGroups, groupRules } from './groups.js';

/** By its series, which gives the same bits everywhere. For arguments up to about 5. */
function sine(x: number): number {
  let sum = 0;
  for (let term = x, order = 2; order < 40; term *= (-x * x) / (order * (order + 1)), order += 2) sum += term;
  return sum;
}

/** Multiples of the intercept, from 1, as time runs from 0 to 1. */
const SHAPES = {
  constant: () => 1,
  sine: (time: number) => 1 + (sine(Math.PI * (0.25 + 1.25 * time)) - Math.SQRT1_2) / 4,
  sigmoid: (time: number) => 1 + (1 / (1 + exp(12 * (0.5 - time))) - 1 / (1 + exp(6))) / 3,
};
type Shape = keyof typeof SHAPES;

export interface TrajectoryDataOptions extends Omit<GroupOptions, 'rows'> {
  /** Default 300. */
  subjects?: number;
  /** The number of groups. Default: as many as `shapes`, `intercepts` or `shares` list, or else 3. */
  k?: number;
  /** Per group. Default: the three in turn. */
  shapes?: readonly Shape[];
  /** Per group, the response at the earliest time. Default: 100 for the first three, then 20 more for each three. */
  intercepts?: readonly number[];
  /** The mean of the Poisson number of visits beside the one at time 0. Default 16. */
  visits?: number;
  /** The fewest such visits. Default 3. */
  minVisits?: number;
  /** The limits of a subject's first time. Default [−365, −14]. */
  startRange?: readonly number[];
  /** The limits of their last. Default [182, 730]. */
  endRange?: readonly number[];
  /** The SD of the normal noise. Default: a twentieth of the mean intercept. */
  noise?: number;
  /** Its mean. Default 0. */
  noiseMean?: number;
  /** Whether times are left unrounded. Default false. */
  continuous?: boolean;
}

const moderate = numberRule('a number from -1e9 to 1e9', (value) => Math.abs(value) <= 1e9);
const limits = (side: string, holds: (value: number) => boolean) =>
  rule(
    `two ascending numbers ${side} 0`,
    (value) =>
      Array.isArray(value) &&
      value.length === 2 &&
      value[0] <= value[1] &&
      value.every((each) => typeof each === 'number' && Math.abs(each) <= 1e9 && holds(each)),
  );

const rules: Rules<TrajectoryDataOptions> = {
  seed: groupRules.seed,
  shares: groupRules.shares,
  subjects: groupRules.rows,
  k: wholeNumber(1, 200),
  shapes: listOf(oneOf(Object.keys(SHAPES))),
  intercepts: listOf(moderate),
  visits: numberRule('a number from 0 to 10,000', (value) => value >= 0 && value <= 10_000),
  minVisits: wholeNumber(2, 10_000),
  startRange: limits('below', (value) => value < 0),
  endRange: limits('above', (value) => value > 0),
  noise: numberRule('a number from 0 to 1e9', (value) => value >= 0 && value <= 1e9),
  noiseMean: moderate,
  continuous: flag,
};

/** Long data in the design of clustra's generator: every subject is seen at their start, at time 0, at their end, and in between. */
export function trajectories(options?: TrajectoryDataOptions): Columns {
  const given = checkOptions(options, rules);
  const {
    subjects = 300,
    visits = 16,
    minVisits = 3,
    startRange = [-365, -14],
    endRange = [182, 730],
    noiseMean = 0,
    seed = DEFAULT_SEED,
  } = given;
  const k = given.k ?? (given.shapes ?? given.intercepts ?? given.shares)?.length ?? 3;
  const shapes =
    given.shapes ?? Array.from({ length: k }, (_, group) => Object.keys(SHAPES)[group % 3] as Shape);
  const intercepts = given.intercepts ?? shapes.map((_, group) => 100 + 20 * Math.floor(group / 3));
  if (k === 0 || shapes.length !== k || intercepts.length !== k) {
    throw new LacunaError(
      'invalid-option',
      `\`shapes\` and \`intercepts\` must each have a value for each of the ${k} groups.`,
    );
  }
  checkCells(subjects * Math.ceil(1 + Math.max(visits, minVisits)), 4, 'Lower `subjects` or `visits`.');
  const { noise = Math.abs(sumOf(intercepts) / k) / 20 } = given;

  const random = new Random(seed, 'trajectories');
  const between = ([low, high]: readonly number[]) => {
    const time = low + (high - low) * random.uniform();
    return given.continuous ? time : Math.round(time) + 0;
  };
  const columns = {
    id: [] as number[],
    time: [] as number[],
    response: [] as number[],
    truth: [] as number[],
  };
  drawGroups(subjects, k, given.shares, random).forEach((group, subject) => {
    const ends = [between(startRange), between(endRange)];
    const further = Array.from({ length: Math.max(minVisits, random.poisson(visits)) - 2 }, () =>
      between(ends),
    );
    for (const time of [0, ...ends, ...further].sort((a, b) => a - b)) {
      const level =
        intercepts[group] * SHAPES[shapes[group]]((time - startRange[0]) / (endRange[1] - startRange[0]));
      columns.id.push(subject + 1);
      columns.time.push(time);
      columns.response.push(level + noiseMean + noise * random.normal());
      columns.truth.push(group + 1);
    }
  });
  return columns;
}
