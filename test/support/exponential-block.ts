// A waiting time with a rate λ in each class: ln f(x) = ln λ − λ·x.
import type { BlockKind } from '../../src/mixture/block.js';
import { weightedMoments } from '../../src/mixture/dataset.js';
import { type ItemBlock, redrawn, standardScores } from '../../src/mixture/items.js';
import { positive } from '../../src/mixture/parameters.js';
import { log } from '../../src/runtime/elementary.js';

export const exponential: BlockKind<ItemBlock<object, 'rate'>> = {
  parameters: () => ({ rate: { classes: 'varying', constraint: positive() } }),

  bind({ parameters: { rate }, indicators: [item], weights }, { scope, width, pointers }) {
    const times = scope.floatsFrom(item.values);
    const terms = scope.floats(3 * width);
    const sums = scope.floats(3 * width);

    /** By class: the expected subjects whose time is known, and the sum of their times. */
    function expectedSums() {
      sums.view.fill(0);
      scope.kernels.addPowerSums(
        times.pointer,
        times.length,
        pointers.weights,
        width,
        pointers.table,
        sums.pointer,
      );
      return rate.at.map((at, c) => ({ at, subjects: sums.view[c], time: sums.view[width + c] }));
    }

    return {
      initialize(values) {
        const { mean } = weightedMoments(item.values, weights);
        for (const at of rate.at) values[at] = 1 / mean;
      },
      addLogDensity(values) {
        rate.at.forEach((at, c) => {
          terms.view[c] = log(values[at]);
          terms.view[width + c] = -values[at];
        });
        scope.kernels.addQuadratic(times.pointer, times.length, terms.pointer, width, pointers.table);
        return 0;
      },
      mStep(_, next) {
        for (const { at, subjects, time } of expectedSums()) next[at] = subjects / time;
      },
      gradient(values, out) {
        for (const { at, subjects, time } of expectedSums()) out[at] = subjects / values[at] - time;
      },
    };
  },

  sample: ({ parameters: { rate }, indicators: [item] }, values, classes, random) => [
    redrawn(item, (row) => random.gamma(1) / values[rate.at[classes[row]]]),
  ],
  features: ({ indicators: [item], weights }) => [standardScores(item.values.map(Math.sqrt), weights)],
  operations: ({ weights }) => 8 * weights.length,
};
