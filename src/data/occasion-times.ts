// From the words for a study's visits to times on one scale.
import { grouped } from '../runtime/grouped.js';
import { type Occasion, STAGES, type TimeUnit, UNIT_LENGTHS, isBaseline, readOccasion } from './occasions.js';
import { withCenturies } from './short-years.js';

export interface Timing {
  /** For each label; NaN where it tells no time on the scale of the others. */
  times: number[];
  unit: TimeUnit | null;
  /** Whether the labels tell only an order, so that the times are evenly spaced for want of better. */
  orderOnly: boolean;
}

type Read = (Occasion | undefined)[];

const valuesOf = (occasions: Read, ...kinds: Occasion['kind'][]) =>
  [...new Set(occasions.flatMap((each) => (each && kinds.includes(each.kind) ? each.value : [])))].sort(
    (a, b) => a - b,
  );

export const areConsecutive = (sorted: readonly number[]): boolean =>
  sorted.every((value, at) => value === sorted[0] + at);

/** w1, w2 and w3 are waves, and 30m beside 2h is minutes. */
function withLettersSettled(occasions: Read): Read {
  const timed = occasions.filter((each) => each?.kind === 'time');
  const numbers = valuesOf(timed, 'time');
  const areWaves =
    timed.every(({ unit, letter }) => unit === 'week' && letter) &&
    numbers[0] <= 2 &&
    areConsecutive(numbers);
  const areMinutes =
    timed.some(({ unit }) => unit === 'hour') &&
    timed.every(({ unit, letter }) => unit === 'hour' || unit === 'minute' || (unit === 'month' && letter));
  return occasions.map((each) => {
    if (each?.kind !== 'time') return each;
    if (areWaves) return { kind: 'visit', value: each.value };
    return areMinutes && each.unit === 'month' ? { ...each, unit: 'minute' } : each;
  });
}

/** The commonest, and of two such the shorter. */
function usualUnit(occasions: Read): TimeUnit | undefined {
  const units = occasions.flatMap((each) => (each?.kind === 'time' ? each.unit : []));
  return grouped(units, (unit) => unit)
    .sort((a, b) => b.length - a.length || UNIT_LENGTHS[a[0]] - UNIT_LENGTHS[b[0]])
    .at(0)?.[0];
}

function timeIn(unit: TimeUnit, occasion: Occasion | undefined): number {
  if (occasion?.kind === 'time') return (occasion.value * UNIT_LENGTHS[occasion.unit]) / UNIT_LENGTHS[unit];
  return isBaseline(occasion) || (occasion?.kind !== 'stage' && occasion?.value === 0) ? 0 : NaN;
}

/** Numbers such as 3, 6 and 12, beside which a baseline is 0. Beside 2010 and 2014 it is not. */
function asNumbers(occasions: Read, numbers: number[]): number[] {
  const countsFromZero = numbers[0] <= 5 * (numbers[numbers.length - 1] - numbers[0]);
  return occasions.map((each) => {
    if (each?.kind === 'number') return each.value;
    return isBaseline(each) && countsFromZero ? 0 : NaN;
  });
}

/** Visits keep their numbers. The stages up to the baseline come before them, and the others after. */
function inOrder(occasions: Read): number[] {
  const rankOf = ({ stage, value }: Occasion & { kind: 'stage' }) => 1e6 * STAGES.indexOf(stage) + value;
  const ranks = [...new Set(occasions.flatMap((each) => (each?.kind === 'stage' ? rankOf(each) : [])))];
  ranks.sort((a, b) => a - b);
  const early = ranks.filter((rank) => rank < 1e6 * STAGES.indexOf('middle')).length;
  const numbers = valuesOf(occasions, 'visit', 'number');
  const first = numbers.at(0) ?? Math.min(1, early);
  const last = numbers.at(-1) ?? first - 1;
  return occasions.map((each) => {
    if (each?.kind !== 'stage') return each?.value ?? NaN;
    if (numbers.length > 0 && each.stage === 'middle') return NaN;
    const place = ranks.indexOf(rankOf(each)) - early;
    return place < 0 ? first + place : last + 1 + place;
  });
}

/** `inUnit` is the unit to convert to, if the labels have any. */
export function timeOccasions(labels: readonly string[], inUnit?: TimeUnit | null): Timing {
  const read = withCenturies(labels).map(readOccasion);
  const occasions = inUnit === 'week' ? read : withLettersSettled(read);
  const usual = usualUnit(occasions);
  if (usual) {
    const unit = inUnit ?? usual;
    return { times: occasions.map((each) => timeIn(unit, each)), unit, orderOnly: false };
  }
  const numbers = valuesOf(occasions, 'number');
  const areTimes = numbers.length > 0 && !(areConsecutive(numbers) && numbers[0] <= 2);
  return areTimes && valuesOf(occasions, 'visit').length === 0
    ? { times: asNumbers(occasions, numbers), unit: null, orderOnly: false }
    : { times: inOrder(occasions), unit: null, orderOnly: true };
}
