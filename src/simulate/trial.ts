import type { Columns } from '../data/table.js';
import { exp } from '../runtime/elementary.js';
import { type Rules, numberRule, share, wholeNumber } from '../runtime/options.js';
import { DEFAULT_SEED, Random } from '../runtime/random.js';
import { type GroupOptions, drawGroups, groupRules, tabulate } from './groups.js';

export interface TrialOptions extends GroupOptions {
  /** How many of the courses occur: low, fading, rising, steady, peaking, dipping. Default 4. */
  k?: number;
  /** Parts of the intervention whose use is counted. Default 3. */
  components?: number;
  /** Default 6. */
  periods?: number;
  /** The chance that a count is 0 whatever its rate. Default 0.15. */
  zeroInflation?: number;
  /** Of a subject's log rate from one period to the next. Default 0.6. */
  autocorrelation?: number;
  /** The standard deviation of a subject's log rate about their group's. Default 0.25. */
  dispersion?: number;
}

const fall = (time: number) => 1 / (1 + exp(8 * (time - 0.45)));
const peak = (time: number) => exp(-12 * (time - 0.5) * (time - 0.5));

/** Expected use of the first component, as time runs from 0 to 1. */
const COURSES: ((time: number) => number)[] = [
  (time) => 0.4 - 0.3 * time,
  (time) => 0.5 + 8 * fall(time),
  (time) => 0.5 + 8 * fall(1 - time),
  () => 8,
  (time) => 0.5 + 9 * peak(time),
  (time) => 9.5 - 9 * peak(time),
];
const SHARES = [35, 30, 20, 15, 15, 15];

export const trialRules: Rules<TrialOptions> = {
  ...groupRules,
  k: wholeNumber(1, COURSES.length),
  components: wholeNumber(1, 100),
  periods: wholeNumber(2, 100),
  zeroInflation: share,
  autocorrelation: numberRule('a number from -1 to 1', (value) => Math.abs(value) <= 1),
  dispersion: numberRule('a number from 0 to 3', (value) => value >= 0 && value <= 3),
};

/**
 * Monthly use of a web-delivered trial: zero-inflated Poisson counts whose log rates follow a first-order
 * autoregression, the kind of model in Zhang et al. (2016). The paper prints no parameters,
 * so these are our own.
 */
export function trial(options: TrialOptions): Columns {
  const {
    rows = 1320,
    k = 4,
    components = 3,
    periods = 6,
    shares = SHARES.slice(0, k),
    seed = DEFAULT_SEED,
  } = options;
  const { zeroInflation = 0.15, autocorrelation = 0.6, dispersion = 0.25 } = options;
  const random = new Random(seed, 'trial');
  const innovation = Math.sqrt(1 - autocorrelation * autocorrelation);
  const rates = COURSES.map((course) =>
    Array.from({ length: periods }, (_, period) => course(period / (periods - 1))),
  );
  const names = Array.from(
    { length: components * periods },
    (_, j) => `c${Math.floor(j / periods) + 1}_m${(j % periods) + 1}`,
  );

  return tabulate(drawGroups(rows, k, shares, random), names, (group) => {
    let state = 0;
    return names.map((_, j) => {
      const period = j % periods;
      const popularity = 1 + 0.4 * (Math.floor(j / periods) % 3);
      state = period === 0 ? random.normal() : autocorrelation * state + innovation * random.normal();
      const rate =
        popularity * rates[group][period] * exp(dispersion * state - (dispersion * dispersion) / 2);
      return random.uniform() < zeroInflation ? 0 : random.poisson(rate);
    });
  });
}
