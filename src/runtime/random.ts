import alea from 'seedrandom/lib/alea.js';
import { exp, log, pow } from './elementary.js';
import type { WasmArray, Scope } from './memory.js';
import { numberRule } from './rules.js';

export const DEFAULT_SEED = 1;
export const SEED = {
  rule: numberRule('a whole number', Number.isSafeInteger, true),
  default: DEFAULT_SEED,
  help: 'The same seed gives the same bits, on any platform and with any number of workers',
  common: true,
};

/** A stream of draws that depends only on the seed and on what it is for, never on what ran before it. */
export class Random {
  /** A draw on [0, 1). */
  readonly uniform: () => number;
  private spareNormal: number | undefined;

  constructor(seed: number, purpose: string, ...task: number[]) {
    this.uniform = alea([seed, purpose, ...task].join('/'));
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** An index drawn in proportion to `weights`. */
  category(weights: ArrayLike<number>): number {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    let left = this.uniform() * total;
    for (let i = 0; i < weights.length - 1; i++) {
      left -= weights[i];
      if (left < 0) return i;
    }
    return weights.length - 1;
  }

  /** The numbers 0 to `count` − 1 in random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.below(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  /** `wanted` of the numbers 0 to `count` − 1, ascending. */
  subset(count: number, wanted: number): number[] {
    const kept: number[] = [];
    for (let at = 0; at < count; at++) if (this.below(count - at) < wanted - kept.length) kept.push(at);
    return kept;
  }

  /** Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * log(square)) / square);
      this.spareNormal = y * factor;
      return x * factor;
    }
  }

  /** A standard normal draw between two limits, by Robert's (1995) choice of a proposal that is seldom refused. */
  normalBetween(low: number, high: number): number {
    if (!(low < high)) return high;
    if (high <= 0) return -this.normalBetween(-high, -low);
    const nearest = Math.max(0, low);
    const rate = (low + Math.sqrt(low * low + 4)) / 2;
    for (;;) {
      if ((high - low) * Math.max(1, low) < 2) {
        const z = low + (high - low) * this.uniform();
        if (this.uniform() < exp(((nearest - z) * (nearest + z)) / 2)) return z;
      } else if (low < 0.3) {
        const z = this.normal();
        if (z > low && z < high) return z;
      } else {
        const z = low - log(1 - this.uniform()) / rate;
        if (z <= high && this.uniform() < exp(-((z - rate) * (z - rate)) / 2)) return z;
      }
    }
  }

  /** Scale 1, by Marsaglia and Tsang's squeeze. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * pow(1 - this.uniform(), 1 / shape);
    const shifted = shape - 1 / 3;
    const slope = 1 / Math.sqrt(9 * shifted);
    for (;;) {
      const z = this.normal();
      const root = 1 + slope * z;
      if (root <= 0) continue;
      const cube = root * root * root;
      const u = 1 - this.uniform();
      if (u < 1 - 0.0331 * z * z * z * z || log(u) < 0.5 * z * z + shifted * (1 - cube + log(cube))) {
        return shifted * cube;
      }
    }
  }

  chiSquare(degrees: number): number {
    return 2 * this.gamma(degrees / 2);
  }

  /** Counts arrivals up to time `rate`. While many remain, one gamma draw gives the waiting time for a whole batch. */
  poisson(rate: number): number {
    let count = 0;
    while (rate > 30) {
      const batch = Math.floor(rate * 0.875);
      const arrival = this.gamma(batch);
      if (arrival > rate) return count + this.binomial(batch - 1, rate / arrival);
      count += batch;
      rate -= arrival;
    }
    const floor = exp(-rate);
    for (let product = this.uniform(); product > floor; product *= this.uniform()) count++;
    return count;
  }

  private binomial(trials: number, chance: number): number {
    let count = 0;
    for (let i = 0; i < trials; i++) if (this.uniform() < chance) count++;
    return count;
  }

  fillUniform(values: Float64Array): void {
    const { uniform } = this;
    for (let i = 0; i < values.length; i++) values[i] = uniform();
  }

  /** Fills a block from `normalBlock` with standard normal draws. */
  fillNormal(scope: Scope, block: WasmArray): void {
    this.fillUniform(block.view);
    scope.kernels.uniformToNormal(block.pointer, block.length);
  }
}

/** Room for at least `count` normal draws, which the kernel makes four at a time. */
export function normalBlock(scope: Scope, count: number): WasmArray {
  return scope.floats(4 * Math.ceil(count / 4));
}
