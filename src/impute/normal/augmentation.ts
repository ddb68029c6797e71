// Data augmentation (Schafer 1997, section 5.4): what the chains of the normal model and of the mixture share.
import type { Scope } from '../../runtime/memory.js';
import { type Random, normalBlock } from '../../runtime/random.js';
import type { Chain } from '../chains.js';
import { type ValueLimits, MOST_REDRAWS, clamp, roundAsAsked } from '../constraints.js';
import { type NormalData, SINGULAR, type loadNormalData } from './layout.js';

export interface ChainInput<Start> {
  data: NormalData;
  start: Start;
  ridge: number;
  burnIn: number;
  constraints: ValueLimits[];
  seed: number;
  imputation: number;
}

export type LoadedModel = ReturnType<typeof loadNormalData>;

/** Each step returns false if the covariance is singular. */
interface Sampler {
  model: LoadedModel;
  imputationStep: () => boolean;
  posteriorStep: () => boolean;
}

/** Returns null if the chain drifts to a singular covariance, as it can when the posterior is improper. */
export function augment(input: ChainInput<unknown>, sampler: Sampler): Chain | null {
  const { data, burnIn } = input;
  const { d, gapCounts, scaling } = data;
  const width = d + 1;
  const traces = Array.from(gapCounts, (gaps) => {
    const length = gaps > 0 ? burnIn : 0;
    return { means: new Float64Array(length), sds: new Float64Array(length) };
  });
  for (let iteration = 0; iteration < burnIn; iteration++) {
    if (!sampler.imputationStep()) return null;
    const changes = sampler.model.changes.view;
    gapCounts.forEach((gaps, j) => {
      if (gaps === 0) return;
      const mean = changes[j * width + d] / gaps;
      const squares = Math.max(0, 2 * changes[j * width + j] - gaps * mean * mean);
      traces[j].means[iteration] = scaling.center[j] + scaling.scale[j] * mean;
      traces[j].sds[iteration] = gaps > 1 ? scaling.scale[j] * Math.sqrt(squares / (gaps - 1)) : 0;
    });
    if (!sampler.posteriorStep()) return null;
  }
  const values = drawWithinBounds(input, sampler);
  return values && { fills: inRowOrder(values, data), traces };
}

/** Gives the P-step from the model's scatter, and from its mean as that of `rows` rows. Infinity leaves the mean be. */
export function parameterDrawer(
  scope: Scope,
  model: LoadedModel,
  degrees: number,
  rows: number,
  random: Random,
) {
  const { scatter, mean, work, precision } = model;
  const d = mean.length;
  const [chiSquares, noise] = [scope.floats(d), normalBlock(scope, (d * (d + 1)) / 2)];
  return (): boolean => {
    for (let i = 0; i < d; i++) chiSquares.view[i] = random.chiSquare(degrees - d + 1 + i);
    random.fillNormal(scope, noise);
    const leastShare = scope.kernels.drawParameters(
      scatter.pointer,
      mean.pointer,
      d,
      rows,
      chiSquares.pointer,
      noise.pointer,
      work.pointer,
      precision.pointer,
    );
    return leastShare >= SINGULAR;
  };
}

/** The last I-step, in the data's units. A row's gaps are drawn anew, together, until all are within their bounds. */
function drawWithinBounds(
  { data, constraints }: ChainInput<unknown>,
  { model, imputationStep }: Sampler,
): Float64Array | null {
  const { gapRows, gapColumns, scaling } = data;
  const values = new Float64Array(gapRows.length);
  const settled = new Uint8Array(data.n);
  for (let attempt = 0, open = true; open && attempt <= MOST_REDRAWS; attempt++) {
    if (!imputationStep()) return null;
    const drawn = model.values.view;
    open = false;
    for (let gap = 0; gap < values.length;) {
      const row = gapRows[gap];
      let inside = true;
      for (; gapRows[gap] === row; gap++) {
        if (settled[row]) continue;
        const j = gapColumns[gap];
        const value = roundAsAsked(scaling.center[j] + scaling.scale[j] * drawn[gap], constraints[j]);
        values[gap] = clamp(value, constraints[j]);
        inside &&= values[gap] === value;
      }
      if (inside) settled[row] = 1;
      else open = true;
    }
  }
  return values;
}

/** From the kernel's order, which is by pattern, to row order within each variable. */
function inRowOrder(values: Float64Array, { n, gapRows, gapColumns, gapCounts }: NormalData): Float64Array[] {
  const fills = Array.from(gapCounts, (count) => new Float64Array(count));
  const used = new Int32Array(gapCounts.length);
  const firstGap = new Int32Array(n).fill(-1);
  for (let gap = gapRows.length - 1; gap >= 0; gap--) firstGap[gapRows[gap]] = gap;
  for (let row = 0; row < n; row++) {
    for (let gap = firstGap[row]; gap >= 0 && gapRows[gap] === row; gap++) {
      fills[gapColumns[gap]][used[gapColumns[gap]]++] = values[gap];
    }
  }
  return fills;
}
