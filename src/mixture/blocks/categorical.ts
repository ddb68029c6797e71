// A probability for each level in each class. The prior adds subjects who answer as the whole sample does.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import { type Family, type Shape, eachClass, simplexDirections } from './family.js';

// So that a new subject can give an answer that no one in a class gave.
const LEAST_CHANCE = 1e-12;

const levelsIn = ({ item, k }: Shape, cluster: number) =>
  Array.from({ length: item.levels }, (_, level) => level * k + cluster);

export const categorical: Family = {
  size: ({ item, k }) => item.levels * k,
  freeParameters: ({ item, k }) => (item.levels - 1) * k,
  firstPositive: () => 0,
  directions: (shape, parameters) =>
    eachClass(shape.k).flatMap((c) => simplexDirections(parameters, levelsIn(shape, c))),
  draw: (shape, parameters, cluster, random) =>
    random.category(levelsIn(shape, cluster).map((at) => parameters[at])),

  bind({ item: { levels }, k }, { values, weights, prior, width }) {
    const codes = new Int32Array(values.length);
    const overall = new Float64Array(levels).fill(0.01);
    for (let row = 0; row < values.length; row++) {
      codes[row] = Number.isNaN(values[row]) ? -1 : values[row];
      if (codes[row] >= 0) overall[codes[row]] += weights[row];
    }
    const total = sumOf(overall);
    const added = overall.map((count) => (prior * count) / total);
    return {
      cells: levels,
      codes,
      blank: (parameters) =>
        overall.forEach((count, level) => parameters.fill(count / total, level * k, (level + 1) * k)),
      load(parameters, logs) {
        let logPrior = 0;
        for (let level = 0; level < levels; level++)
          for (let c = 0; c < k; c++)
            logPrior += added[level] * (logs[level * width + c] = log(parameters[level * k + c]));
        return logPrior;
      },
      maximize(_, counts, next) {
        for (let c = 0; c < k; c++) {
          let sum = 0;
          for (let level = 0; level < levels; level++)
            sum += next[level * k + c] = counts[level * width + c] + added[level] + 1e-200;
          for (let level = 0; level < levels; level++)
            next[level * k + c] = Math.max(LEAST_CHANCE, next[level * k + c] / sum);
        }
      },
      gradient(parameters, counts, out) {
        for (let level = 0; level < levels; level++)
          for (let c = 0; c < k; c++)
            out[level * k + c] = (counts[level * width + c] + added[level]) / parameters[level * k + c];
      },
    };
  },
};
