// For the checked build: bytes between the blocks of WASM memory, which no kernel may write.
import { LacunaError } from './errors.js';

export const GUARD_BYTES = 64;
// All ones is NaN as a float, so that a kernel which uses what it reads here spoils its result.
const PATTERN = 0xff;

const guards: { from: number; to: number }[] = [];

export function placeGuard({ buffer }: WebAssembly.Memory, from: number, to: number): void {
  new Uint8Array(buffer).fill(PATTERN, from, to);
  guards.push({ from, to });
}

/** Removes the guards that end past `mark`, and throws if one was written. */
export function liftGuards({ buffer }: WebAssembly.Memory, mark: number): void {
  const lifted = guards.splice(guards.findLastIndex(({ to }) => to <= mark) + 1);
  const broken = lifted.findIndex(({ from, to }) =>
    new Uint8Array(buffer, from, to - from).some((byte) => byte !== PATTERN),
  );
  if (broken >= 0)
    throw new LacunaError(
      'internal',
      `A kernel wrote outside block ${broken >> 1} of its scope. This is a fault in Lacuna.`,
    );
}
