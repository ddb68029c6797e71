// Dates and times from text, by arithmetic alone: no result depends on the machine's time zone or locale.

export type DateOrder = 'dmy' | 'mdy';

export const DAY_MILLISECONDS = 86_400_000;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
// Two-digit years run from 1940 to 2039.
const CENTURY_PIVOT = 40;

const CLOCK = String.raw`(?:(?:[T_:]|,? +)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$`;
const pattern = (date: string) => new RegExp(`^${date}${CLOCK}`, 'i');
const YEAR_FIRST = pattern(String.raw`(\d{4})[-/.](\d\d?)[-/.](\d\d?)`);
const NAMED_MONTH = pattern(String.raw`(\d\d?)[- /]?([a-z]{3,9})[- /]?(\d{4}|\d\d)`);
const MONTH_FIRST = pattern(String.raw`([a-z]{3,9})\.? (\d\d?),? (\d{4})`);
const YEAR_LAST = pattern(String.raw`(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)`);

function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

export function daysInMonth(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate();
}

function clockMilliseconds([hours, minutes, seconds, half, zone]: (string | undefined)[]): number {
  if (hours === undefined) return 0;
  const [hour, minute, second] = [Number(hours), Number(minutes), Number(seconds?.replace(',', '.') ?? 0)];
  if (hour > (half ? 12 : 24) || minute > 59 || second >= 61) return NaN;
  const offset = /^([+-])(\d\d):?(\d\d)?/.exec(zone ?? '');
  const ahead = offset ? Number(`${offset[1]}1`) * (60 * Number(offset[2]) + Number(offset.at(3) ?? 0)) : 0;
  const dayHour = half ? (hour % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : hour;
  return 60_000 * (60 * dayHour + minute - ahead) + Math.round(1000 * second);
}

function assemble(yearText: string, month: number, day: number, match: RegExpExecArray): number {
  const short = Number(yearText);
  const year = yearText.length > 2 ? short : short + (short < CENTURY_PIVOT ? 2000 : 1900);
  if (year < 1000 || month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month)))
    return NaN;
  return Date.UTC(year, month - 1, day) + clockMilliseconds(match.slice(4));
}

/** Milliseconds since 1970, or NaN. A time without an offset is taken as UTC. `order` matters only as in 03/04/2020. */
export function parseTimestamp(text: string, order: DateOrder): number {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return assemble(iso[1], Number(iso[2]), Number(iso[3]), iso);
  const named = NAMED_MONTH.exec(text);
  if (named) return assemble(named[3], monthNumber(named[2]), Number(named[1]), named);
  const american = MONTH_FIRST.exec(text);
  if (american) return assemble(american[3], monthNumber(american[1]), Number(american[2]), american);
  const match = YEAR_LAST.exec(text);
  if (!match) return NaN;
  const [day, month] = order === 'dmy' ? [match[1], match[2]] : [match[2], match[1]];
  return assemble(match[3], Number(month), Number(day), match);
}

export function dependsOnOrder(text: string): boolean {
  return YEAR_LAST.test(text);
}

/** As ISO 8601, without the time if it is midnight. */
export function formatTimestamp(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
}

/** A time of day or a duration, as 08:30:00. The hours may pass 24. */
export function formatClock(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  const rest = new Date(size % 3_600_000).toISOString().slice(13, size % 1000 === 0 ? 19 : 23);
  return `${milliseconds < 0 ? '-' : ''}${String(Math.floor(size / 3_600_000)).padStart(2, '0')}${rest}`;
}

export const isClock = (text: string): boolean => /^-?\d+:\d\d(:\d\d(\.\d+)?)?$/.test(text);

/** Milliseconds since 1970 of a date written as 20200427, from 1900 to 2099. NaN for any other number. */
export function parseCompactDate(value: number): number {
  if (!(value >= 19e6 && value < 21e6 && Number.isInteger(value))) return NaN;
  const [year, month, day] = [Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100];
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
  return exists ? Date.UTC(year, month - 1, day) : NaN;
}
