import { CAPS } from '../../runtime/caps.js';
import { withScope } from '../../runtime/memory.js';

export const MOST_KNOTS = CAPS.splineKnots.rows;
const BLOCK = 16_384;

const scratch = new Float64Array(1);
const halves = new Uint32Array(scratch.buffer);

function hash(value: number): number {
  scratch[0] = value + 0;
  let bits = Math.imul(halves[0] ^ (halves[0] >>> 15), 0x2c1b3c6d) ^ halves[1];
  bits = Math.imul(bits ^ (bits >>> 16), 0x297a2d39);
  bits = Math.imul(bits ^ (bits >>> 13), 0x6c8e9cf5);
  return (bits ^ (bits >>> 16)) >>> 2;
}

/**
 * The distinct times, ascending. Of more than 2,000 it takes the two ends and those with the least hashes: a fixed
 * sample that needs no sorting, and that the order of the rows cannot change.
 */
export function chooseKnots(times: Float64Array): { knots: Float64Array; sampled: boolean } {
  let kept = new Set<number>();
  let ceiling = Infinity;
  let [first, last] = [Infinity, -Infinity];
  const least = () => [...kept].sort((a, b) => hash(a) - hash(b) || a - b).slice(0, MOST_KNOTS - 2);
  const offer = (time: number) => {
    if (time < first) first = time;
    if (time > last) last = time;
    if ((ceiling < Infinity && hash(time) > ceiling) || kept.add(time).size <= 4 * MOST_KNOTS) return;
    const survivors = least();
    kept = new Set(survivors);
    ceiling = hash(survivors[survivors.length - 1]);
  };
  withScope((scope) => {
    const [block, seen] = [scope.floats(BLOCK), scope.floats(BLOCK)];
    seen.view.fill(NaN);
    for (let from = 0; from < times.length; from += BLOCK) {
      block.view.set(times.subarray(from, from + BLOCK));
      const left = scope.kernels.dropRepeats(
        block.pointer,
        Math.min(BLOCK, times.length - from),
        seen.pointer,
      );
      for (let i = 0, { view } = block; i < left; i++) offer(view[i]);
    }
  });
  const sampled = ceiling < Infinity || kept.size > MOST_KNOTS;
  return { knots: Float64Array.from(sampled ? new Set([first, last, ...least()]) : kept).sort(), sampled };
}
