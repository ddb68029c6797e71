import { extremesOf } from '../../data/variable.js';
import { CAPS } from '../../runtime/caps.js';

export const MOST_KNOTS = CAPS.splineKnots.rows;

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
  // Once the set has been thinned, a time with a higher hash than this cannot be among the least.
  let ceiling = Infinity;
  const least = () => [...kept].sort((a, b) => hash(a) - hash(b) || a - b).slice(0, MOST_KNOTS - 2);
  for (let visit = 0; visit < times.length; visit++) {
    if (ceiling < Infinity && hash(times[visit]) > ceiling) continue;
    kept.add(times[visit]);
    if (kept.size <= 4 * MOST_KNOTS) continue;
    const survivors = least();
    kept = new Set(survivors);
    ceiling = hash(survivors[survivors.length - 1]);
  }
  const { min, max } = extremesOf(times);
  const sampled = ceiling < Infinity || kept.size > MOST_KNOTS;
  return { knots: Float64Array.from(sampled ? new Set([min, max, ...least()]) : kept).sort(), sampled };
}
