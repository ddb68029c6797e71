import { log } from '../../runtime/elementary.js';
import type { Mixture } from '../block.js';
import { layoutOf } from '../layout.js';

/**
 * The classes of a fit with these shares, as the values of a mixture that may have another membership model. No covariate
 * has an effect yet.
 */
export function withShares(
  { mixture, estimates }: { mixture: Mixture; estimates: { values: Float64Array } },
  to: Mixture,
  shares: ArrayLike<number>,
): Float64Array {
  const { membership, size } = layoutOf(to);
  const [first] = Object.values(layoutOf(mixture).blocks[0]);
  const ofBlocks = estimates.values.subarray(first.at[0]);
  const values = new Float64Array(size);
  values.set(ofBlocks, size - ofBlocks.length);
  for (let c = 0; c < to.k; c++) {
    values[membership.share.at[c]] = shares[c];
    if (to.membership) values[membership.coefficient.at[c]] = log(shares[c]);
  }
  return values;
}
