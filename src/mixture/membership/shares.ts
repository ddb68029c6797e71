// Every subject has the same prior probabilities of the classes: their shares.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import type { Membership } from '../block.js';
import { summingToOne } from '../parameters.js';

const LEAST_SHARE = 1e-12;

export const classShares: Membership = {
  parameters: () => ({ share: { classes: 'varying', constraint: summingToOne(({ at }) => [at]) } }),

  bind({ parameters: { share }, weights }, { lookup, components, priorSubjects }) {
    // All rows are in one cell.
    const cells = lookup.add(new Int32Array(weights.length), 1);
    const classSizes = () => {
      const sizes = share.at.map(() => priorSubjects);
      components.forEach(({ c }, column) => (sizes[c] += cells.counts[column]));
      return sizes;
    };
    return {
      initialize: (values) => share.at.forEach((at) => (values[at] = 1 / share.copies)),
      addLogDensity(values) {
        components.forEach(
          ({ c, weight }, column) => (cells.logs[column] = log(values[share.at[c]] * weight)),
        );
        return priorSubjects * sumOf(share.at.map((at) => log(values[at])));
      },
      mStep(_, next) {
        const sizes = classSizes();
        const total = sumOf(sizes);
        sizes.forEach((size, c) => (next[share.at[c]] = Math.max(LEAST_SHARE, size / total)));
      },
      gradient: (values, out) =>
        classSizes().forEach((size, c) => (out[share.at[c]] = size / values[share.at[c]])),
    };
  },

  sample({ parameters: { share }, weights }, values, random) {
    const shares = share.at.map((at) => values[at]);
    return Array.from(weights, () => random.category(shares));
  },
};
