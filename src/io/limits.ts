import { LacunaError } from '../runtime/errors.js';
import { withCommas } from '../runtime/words.js';

export const MOST_BYTES = 1_000_000_000;
export const MOST_JSON_BYTES = 400_000_000;
export const MOST_LINE_CHARACTERS = 16_000_000;

// Tables of measurements compress some tenfold, and padding compresses a thousandfold.
const MOST_EXPANSION = 250;
const HARMLESS_BYTES = 64_000_000;

export function tooLarge(what: string, limit: number, unit: string): LacunaError {
  const message = `${what} passes the limit of ${withCommas(limit)} ${unit}. Split the data, or export fewer rows or columns.`;
  return new LacunaError('too-large', message);
}

export function unreadable(message: string, cause?: unknown): LacunaError {
  return new LacunaError('unreadable-file', message, { cause });
}

export function checkBytes(size: number): void {
  if (size > MOST_BYTES) throw tooLarge('The file', MOST_BYTES, 'bytes');
}

export function checkExpansion(packed: number, unpacked: number): void {
  if (unpacked > MOST_BYTES) throw tooLarge('The unpacked file', MOST_BYTES, 'bytes');
  if (unpacked <= HARMLESS_BYTES || unpacked <= MOST_EXPANSION * packed) return;
  throw new LacunaError(
    'too-large',
    `The file expands to over ${MOST_EXPANSION} times its size, which passes the limit for packed files. ` +
      'If it really holds a table, unpack it or save it as CSV first.',
  );
}
