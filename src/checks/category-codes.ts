// Numbers that probably stand for categories, such as 1 to 4 for four sites.
import { distinctValues } from '../data/encoding.js';
import { MOST_LEVELS } from '../data/roles.js';
import { countValue } from '../data/scan.js';
import { sumOf } from '../data/sum.js';
import type { Variable } from '../data/variable.js';
import { namesAmount, namesCategory } from './name-hints.js';

const MOST_UNNAMED_CODES = 12;
const LEAST_ROWS_PER_CODE = 3;
// The last value of a count or a score has at most this share of the commonest one's cells.
const THIN_TAIL = 0.3;

/** Whether the values rise to one peak and thin out towards the largest, within the noise of counting. */
function thinsOut(counts: readonly number[]): boolean {
  const most = Math.max(...counts);
  const peak = counts.indexOf(most);
  const hasOnePeak = counts.slice(1).every((count, before) => {
    const step = before < peak ? counts[before] - count : count - counts[before];
    return step <= 2.5 * Math.sqrt(count + counts[before]);
  });
  return hasOnePeak && counts[counts.length - 1] <= THIN_TAIL * most;
}

/** Whether the rows come in a block for each value, as when the files of several sites were stacked. */
function comesInBlocks(values: Float64Array, missing: readonly number[], counts: readonly number[]): boolean {
  let blocks = 0;
  let last = NaN;
  for (let row = 0; row < values.length && blocks <= counts.length; row++) {
    if (values[row] === last || Number.isNaN(values[row]) || missing.includes(values[row])) continue;
    last = values[row];
    blocks++;
  }
  // A table that is sorted by a rating has blocks too, but they are few and unequal.
  const areEqual = Math.max(...counts) - Math.min(...counts) <= 1;
  return blocks === counts.length && (areEqual || counts.length > MOST_UNNAMED_CODES);
}

/**
 * The values, if they look like codes. Any few consecutive numbers do, unless the name or the shape says count or score.
 * With `amongRatings` that is not enough, since a rating looks the same. `missing` are codes for missing.
 */
export function categoryCodes(
  { name, values }: Pick<Variable, 'name' | 'values'>,
  missing: readonly number[],
  amongRatings: boolean,
): number[] | undefined {
  const codes = distinctValues(values, MOST_LEVELS)?.filter((code) => !missing.includes(code));
  if (!codes || codes.length < 3 || !codes.every((code) => Number.isInteger(code) && code >= 0))
    return undefined;
  const counts = codes.map((code) => countValue(values, code));
  if (sumOf(counts) < LEAST_ROWS_PER_CODE * codes.length) return undefined;

  const [first, last] = [codes[0], codes[codes.length - 1]];
  if (first === 0 && thinsOut(counts)) return undefined;
  if (namesCategory(name)) return codes;
  const startsNumbering = first === 0 || first === 1 || (first % 100 === 1 && first < 1900);
  if (namesAmount(name) || !startsNumbering || last - first >= codes.length) return undefined;
  if (comesInBlocks(values, missing, counts)) return codes;
  const isScore = codes.length > MOST_UNNAMED_CODES || (codes.length > 5 && thinsOut(counts));
  return amongRatings || isScore ? undefined : codes;
}
