import type { Columns } from '../data/table.js';
import { exp } from '../runtime/elementary.js';
import { type WithDefaults, optionGroup } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { numberFrom, wholeNumber } from '../runtime/rules.js';
import { SUBJECTS, ZERO_INFLATION, drawGroups, groupOptions, tabulate } from './groups.js';

const fall = (time: number) => 1 / (1 + exp(8 * (time - 0.45)));
const peak = (time: number) => exp(-12 * (time - 0.5) * (time - 0.5));

/** Expected use of the first component, as time runs from 0 to 1. */
const USE_CURVES: ((time: number) => number)[] = [
  (time) => 0.4 - 0.3 * time,
  (time) => 0.5 + 8 * fall(time),
  (time) => 0.5 + 8 * fall(1 - time),
  () => 8,
  (time) => 0.5 + 9 * peak(time),
  (time) => 9.5 - 9 * peak(time),
];
const SHARES = [35, 30, 20, 15, 15, 15];

export const trialOptions = optionGroup('Data', {
  rows: { ...SUBJECTS, default: 1320 },
  k: {
    rule: wholeNumber(1, USE_CURVES.length),
    default: 4,
    help: 'How many of the trajectories occur: low, fading, rising, steady, peaking, dipping',
  },
  components: {
    rule: wholeNumber(1, 100),
    default: 3,
    help: 'Parts of the intervention whose use is counted',
  },
  periods: { rule: wholeNumber(2, 100), default: 6, help: 'The periods in which it is counted' },
  zeroInflation: ZERO_INFLATION,
  autocorrelation: {
    rule: numberFrom(-1, 1),
    default: 0.6,
    help: "Of a subject's log rate from one period to the next",
  },
  dispersion: {
    rule: numberFrom(0, 3),
    default: 0.25,
    help: "The standard deviation of a subject's log rate about their group's",
  },
  ...groupOptions,
});

/**
 * Monthly use of a web-delivered trial: zero-inflated Poisson counts whose log rates follow a first-order
 * autoregression, the kind of model in Zhang et al. (2016). The paper prints no parameters,
 * so these are our own.
 */
export function trial(options: WithDefaults<typeof trialOptions>): Columns {
  const { rows, k, components, periods, shares = SHARES.slice(0, k), seed } = options;
  const { zeroInflation, autocorrelation, dispersion } = options;
  const random = new Random(seed, 'trial');
  const innovation = Math.sqrt(1 - autocorrelation * autocorrelation);
  const rates = USE_CURVES.map((curve) =>
    Array.from({ length: periods }, (_, period) => curve(period / (periods - 1))),
  );
  const names = Array.from(
    { length: components * periods },
    (_, j) => `c${Math.floor(j / periods) + 1}_m${(j % periods) + 1}`,
  );

  return tabulate(drawGroups(rows, k, shares, random), names, (group) => {
    let deviation = 0;
    return names.map((_, j) => {
      const period = j % periods;
      const popularity = 1 + 0.4 * (Math.floor(j / periods) % 3);
      deviation = period === 0 ? random.normal() : autocorrelation * deviation + innovation * random.normal();
      const rate =
        popularity * rates[group][period] * exp(dispersion * deviation - (dispersion * dispersion) / 2);
      return random.uniform() < zeroInflation ? 0 : random.poisson(rate);
    });
  });
}
