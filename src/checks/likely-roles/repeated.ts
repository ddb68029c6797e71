// One measure at several times, with a column for each: bdi_pre, bdi_2m, bdi_3m.
import type { Column } from '../../data/table.js';
import { grouped } from '../../runtime/grouped.js';
import { wordsOf } from './names.js';

const UNITS = '(?:time|visit|wave|day|week|wk|month|mo|mth|year|yr|hour|hr|fu|round)s?';
const OCCASIONS = [
  // A bare number is no time: phq1 to phq9 are items.
  new RegExp(`(?:^| )(?:${UNITS} \\d+|\\d+ ${UNITS})(?= |$)`),
  /(?:^| )(?:baseline|base|bl|pre|post|followup|follow up|fu|endpoint)(?= |$)/,
  / (?:[tvwmdy] \d+|\d+ [hdwmy])$/,
  /^[tvw] \d+(?= )/,
];

/** The name without its occasion, and the occasion's number if a lone letter marks it. */
function measureOf(name: string): { measure: string; lettered: number | undefined } | undefined {
  const text = wordsOf(name).join(' ');
  const pattern = OCCASIONS.find((each) => each.test(text));
  if (!pattern) return undefined;
  const lettered = /^ ?[a-z] (\d+)$/.exec(pattern.exec(text)?.[0] ?? '');
  return { measure: text.replace(pattern, '').trim(), lettered: lettered ? Number(lettered[1]) : undefined };
}

export function findRepeated(columns: readonly Column[]): Column[] {
  const timed = columns.flatMap((column) => {
    const found = measureOf(column.name);
    return found ? { column, ...found } : [];
  });
  // Occasions count from 0 or 1, so free_t3 and free_t4 are hormones.
  const isSeries = (set: { lettered: number | undefined }[]) =>
    set.length > 2 || (set.length === 2 && set.some(({ lettered = 0 }) => lettered <= 1));
  return grouped(timed, ({ measure }) => measure)
    .filter(isSeries)
    .flatMap((set) => set.map(({ column }) => column));
}
