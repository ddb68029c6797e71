// A probability for each level in each class. The prior adds subjects who answer as the whole sample does.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import type { BlockKind } from '../block.js';
import { type Item, weightedMoments } from '../dataset.js';
import { type ItemBlock, redrawn } from '../items.js';
import { type Parameter, type Placed, position, range, summingToOne } from '../parameters.js';

// So that a new subject can give an answer that no one in a class gave.
export const LEAST_PROBABILITY = 1e-12;

/** By class, the positions of the levels. */
const levelPositions = (probability: Placed) =>
  probability.at.map((_, c) => range(probability.size).map((level) => position(probability, c, level)));

export const levelProbabilities = (levels: number): Parameter => ({
  classes: 'varying',
  size: levels,
  interleaved: true,
  constraint: summingToOne(levelPositions),
});

/** By level, in the whole sample. None is 0. */
export function overallShares({ values }: Item, weights: Float64Array, levels: number): Float64Array {
  const counts = new Float64Array(levels).fill(0.01);
  for (let row = 0; row < values.length; row++)
    if (!Number.isNaN(values[row])) counts[values[row]] += weights[row];
  const total = sumOf(counts);
  return counts.map((count) => count / total);
}

/** A centered dummy variable for each level. */
export function dummyFeatures(item: Item, weights: Float64Array, levels: number): Float64Array[] {
  return range(levels).map((level) => {
    const dummy = item.values.map((code) => (Number.isNaN(code) ? NaN : Number(code === level)));
    const { mean } = weightedMoments(dummy, weights);
    return dummy.map((value) => value - mean);
  });
}

export const categorical: BlockKind<ItemBlock<{ levels: number }, 'probability'>> = {
  parameters: ({ levels }) => ({ probability: levelProbabilities(levels) }),

  bind({ spec: { levels }, parameters, indicators: [item], weights }, { lookup, width, priorSubjects }) {
    const codes = new Int32Array(weights.length);
    for (let row = 0; row < codes.length; row++)
      codes[row] = Number.isNaN(item.values[row]) ? -1 : item.values[row];
    const overall = overallShares(item, weights, levels);
    const priorCounts = overall.map((share) => priorSubjects * share);
    const { logs, counts } = lookup.add(codes, levels);
    const positions = levelPositions(parameters.probability);
    const expected = (c: number, level: number) => counts[level * width + c] + priorCounts[level];

    return {
      initialize(values) {
        for (const inClass of positions) inClass.forEach((at, level) => (values[at] = overall[level]));
      },
      addLogDensity(values) {
        let logPrior = 0;
        for (let c = 0; c < positions.length; c++) {
          for (let level = 0; level < levels; level++) {
            logs[level * width + c] = log(values[positions[c][level]]);
            logPrior += priorCounts[level] * logs[level * width + c];
          }
        }
        return logPrior;
      },
      mStep(_, next) {
        for (let c = 0; c < positions.length; c++) {
          let subjects = 0;
          for (let level = 0; level < levels; level++) subjects += expected(c, level);
          for (let level = 0; level < levels; level++) {
            const share = subjects > 0 ? expected(c, level) / subjects : 1 / levels;
            next[positions[c][level]] = Math.max(LEAST_PROBABILITY, share);
          }
        }
      },
      gradient(values, out) {
        positions.forEach((inClass, c) =>
          inClass.forEach((at, level) => (out[at] = expected(c, level) / values[at])),
        );
      },
    };
  },

  sample({ parameters, indicators: [item] }, values, classes, random) {
    const probabilities = levelPositions(parameters.probability).map((each) => each.map((at) => values[at]));
    return [redrawn(item, (row) => random.category(probabilities[classes[row]]))];
  },

  features: ({ spec, indicators: [item], weights }) => dummyFeatures(item, weights, spec.levels),
  operations: ({ weights }) => 2 * weights.length,
  empiricalPrior: true,
};
