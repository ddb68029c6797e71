// The person-time over which a count was made.
import { checkColumns } from '../checks/role-checks.js';
import { findColumn } from '../data/find-column.js';
import { type Table, rowPlace } from '../data/table.js';
import { type Variable, gapsOf, toVariable } from '../data/variable.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { counted, listed, show } from '../runtime/words.js';

const MOST_NAMED = 5;

export function refuseNegative(table: Table, { name, values }: Variable, what: string): void {
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0)
    throw invalidData(
      `Column ${show(name)} has ${values[negative]} in ${rowPlace(table, negative)}, but ${what} cannot be negative. If it is a code for missing, name it with \`missingCodes\`.`,
    );
}

/** A time of 0 becomes NaN, since that subject has no rate. */
export function readExposure(
  table: Table,
  name: string,
  count: string,
): { exposure: Variable; warnings: Warning[] } {
  const read = toVariable(table, findColumn(table.columns, name, 'exposure'));
  if (read.levels || read.censored)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(name)} holds text, but an \`exposure\` must be a number.`,
    );
  refuseNegative(table, read, 'an `exposure`');
  const exposure = { name, values: read.values.map((value) => value || NaN) };
  const places = Array.from(gapsOf(exposure), (row) => rowPlace(table, row));
  const message = `Left out of the rates of ${show(count)}: ${counted(places.length, 'subject')} whose ${show(name)} is missing or 0 (${listed(places, MOST_NAMED)}).`;
  return {
    exposure,
    warnings: [
      ...checkColumns(table, 'followUp', [read]),
      ...(places.length > 0 ? [{ code: 'incomplete-follow-up' as const, message }] : []),
    ],
  };
}
