// The most that this engine gets from f64x2: twelve independent chains, half products and half sums, in registers.
import asc from 'assemblyscript/cli/asc';

const CHAINS = 12;
const each = (line) => Array.from({ length: CHAINS }, (_, chain) => line(chain)).join('\n');
const round = each((chain) => `v${chain} = f64x2.${chain % 2 ? 'mul' : 'add'}(v${chain}, step);`);
const SOURCE = `export function spin(rounds: i32, by: f64): f64 {
  const step = f64x2.splat(by);
  ${each((chain) => `let v${chain} = f64x2.splat(by + ${chain}.0);`)}
  for (let at = 0; at < rounds; at += 4) { ${round.repeat(4)} }
  let total = step;
  ${each((chain) => `total = f64x2.add(total, v${chain});`)}
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}`;

/** A module whose `spin(rounds, by)` does `perRound` floating-point operations in each round. */
export async function peakModule() {
  await asc.ready;
  const { binary } = asc.compileString(SOURCE, { enable: ['simd'], optimizeLevel: 3, runtime: 'stub' });
  return { binary: [...binary], perRound: 2 * CHAINS };
}
