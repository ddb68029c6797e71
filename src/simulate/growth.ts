import type { Columns } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { type OptionsOf, optionGroup, readOptions } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { flag, numberFrom, share, wholeNumber } from '../runtime/rules.js';
import { SUBJECTS, drawGroups, groupOptions, tabulateVisits } from './groups.js';

const spread = numberFrom(0, 1e6);

export const growthOptions = optionGroup('Data', {
  subjects: { ...SUBJECTS, default: 300 },
  k: { rule: wholeNumber(1, 200), default: 3, help: 'The number of groups' },
  visits: {
    rule: wholeNumber(2, 1000),
    default: 6,
    help: 'The visits that are planned, one unit of time apart',
  },
  separation: {
    rule: spread,
    default: 20,
    help: 'About how far the curves of neighbouring groups lie apart',
  },
  interceptSd: { rule: spread, default: 5, help: "The SD of the subjects' own levels" },
  slopeSd: { rule: spread, default: 0.6, help: 'The SD of their own slopes' },
  noise: { rule: spread, default: 3, help: 'The SD of the normal noise' },
  skewed: {
    rule: flag,
    default: false,
    help: 'Draw levels and slopes from an exponential distribution, not a normal one',
  },
  dropout: { rule: share, default: 0, help: 'The chance that a visit is the last' },
  ...groupOptions,
});
export type GrowthDataOptions = OptionsOf<typeof growthOptions>;

// As multiples of the separation, while time runs from 0 to 1.
const CURVES = [() => 0, (time: number) => 0.3 + 1.2 * time, (time: number) => -0.3 - 1.5 * time * time];
// Of a visit about its planned time, after the first.
const JITTER = 0.4;

/** Long data from a growth mixture: flat, rising and falling groups in turn, whose subjects have their own level and slope. */
export function growth(options?: GrowthDataOptions): Columns {
  const given = readOptions(options, growthOptions);
  const { subjects, k, visits, separation, noise, dropout } = given;
  checkCells(subjects * visits, 4, 'Lower `subjects` or `visits`.');
  const random = new Random(given.seed, 'growth');
  const effect = () => (given.skewed ? random.gamma(1) - 1 : random.normal());
  return tabulateVisits(drawGroups(subjects, k, given.shares, random), (group) => {
    const level = given.interceptSd * effect();
    const slope = given.slopeSd * effect();
    const attended: [number, number][] = [];
    for (let visit = 0; visit < visits; visit++) {
      const time = visit === 0 ? 0 : visit + JITTER * (random.uniform() - 0.5);
      const curve = separation * (CURVES[group % 3](time / (visits - 1)) + 2 * Math.floor(group / 3));
      attended.push([time, 100 + curve + level + slope * time + noise * random.normal()]);
      if (random.uniform() < dropout) break;
    }
    return attended;
  });
}
