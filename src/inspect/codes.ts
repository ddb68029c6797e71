// Numbers that probably stand for "missing".
import { clusterSizes } from '../data/labels.js';
import { sumOf } from '../data/sum.js';
import { type Extremes, type Variable, extremesOf, summarize } from '../data/variable.js';
import { counted, listed, show } from '../runtime/words.js';

const SENTINEL = /^(-[789]|-?(9+[789]|77+|88+))(\.9+)?$/;

/** A run of nines or the like, at one end of a column and out of keeping with the rest of it. */
function longCodes(values: Float64Array, { min, max }: Extremes): number[] {
  return [min, max].flatMap((end) => {
    if (!SENTINEL.test(String(end))) return [];
    // Other codes, as 998 beside 999, must not pass for the rest.
    const isCode = (value: number) =>
      Math.sign(value) === Math.sign(end) &&
      Math.abs(value) >= 0.75 * Math.abs(end) &&
      SENTINEL.test(String(value));
    const rest = summarize(values.map((value) => (isCode(value) ? NaN : value)));
    const distance = Math.max(rest.min - end, end - rest.max);
    const outlying = distance > Math.max(rest.max - rest.min, 0.2 * Math.abs(end));
    return rest.count > 0 && (outlying || (end < 0 && rest.min >= 0))
      ? [...new Set(values.filter(isCode))]
      : [];
  });
}

// The most that one step of a count's tail is taken to keep of the step before.
const SLOWEST_DECAY = 0.6;
const UNLIKELY = 0.001;

/** 7, 8 or 9 beyond a short scale, where the tail of a count would hardly have leapt the values between. */
function shortCodes(values: Float64Array, { min, max }: Extremes, known: readonly number[]): number[] {
  if (min < 0 || min > 1 || max < 7 || max > 9 || values.some((value) => value % 1 > 0)) return [];
  const counts = clusterSizes(values, 10);
  const top = counts.findLastIndex((count, value) => value < 7 && count > 0);
  const codes = [7, 8, 9].filter((code) => counts[code] > 0);
  const coded = sumOf(counts.slice(7));
  if (top < 1 || counts.slice(min, top).includes(0) || coded > sumOf(counts) / 3) return [];
  const decay = Math.min(SLOWEST_DECAY, counts[top] / (counts[top - 1] || 1));
  const leaps = sumOf(codes.map((code) => counts[code] * (code - top - 1)));
  const thinTail = counts[top] < 3 || counts[top] < sumOf(counts) / 200;
  // A product, since `pow` would have the file reader load the kernels.
  let chance = 1;
  for (let leap = 0; leap < leaps && chance >= UNLIKELY; leap++) chance *= decay;
  const plain = codes.every((code) => known.includes(code)) || chance < UNLIKELY;
  return codes[0] > top + 1 && !thinTail && plain ? codes : [];
}

/** Ascending. */
export function likelyCodes(values: Float64Array, known: readonly number[] = []): number[] {
  const summary = extremesOf(values);
  return [...new Set([...longCodes(values, summary), ...shortCodes(values, summary, known)])].sort(
    (a, b) => a - b,
  );
}

export function sentinelWarning(
  { name, values }: Pick<Variable, 'name' | 'values'>,
  codes = likelyCodes(values),
) {
  if (codes.length === 0) return undefined;
  const count = values.filter((value) => codes.includes(value)).length;
  const message =
    `Column ${show(name)} has ${listed(codes.map(String))} in ${counted(count, 'cell')}, which looks like a code for missing. ` +
    'If it is, name it with `missingCodes`, or for a whole file with `na`.';
  return { code: 'likely-sentinel', message, column: name };
}
