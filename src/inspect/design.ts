// The strata and sampling units that a survey's table is likely to have.
import { subjectTable } from '../data/reshape/reshaped.js';
import type { Subjects } from '../data/subjects.js';
import type { Table } from '../data/table.js';
import type { LikelyRole } from '../checks/likely-roles/index.js';
import { type DesignOptions, designColumns, namesDesign, readSurvey } from '../prepare/design.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Request } from './request.js';
import type { GivenRole } from './roles.js';

const ROLES = { strata: 'stratum', psu: 'sampling-unit' };

function warningsOn(table: Table, options: DesignOptions): Warning[] {
  return (
    readSurvey(
      table,
      options,
      new Int32Array(table.rowCount).map((_, row) => row),
    )?.warnings ?? []
  );
}

/** Refuses a design that a mixture would refuse, and gives its warnings. `subjects` are those of long data. */
export function checkDesign({ table, given }: Request, subjects: Subjects | undefined): Warning[] {
  const columns = designColumns(table, given, given.columns);
  return warningsOn(
    subjects ? subjectTable(table, subjects, columns, 'a stratum or sampling unit') : table,
    given,
  );
}

/** Only beside a sampling weight, since a trial has strata too, and only if they make a design that can be used. */
export function likelyDesign(
  table: Table,
  roles: ReadonlyMap<string, LikelyRole>,
  { given, asked, withheld }: Request,
): Pick<GivenRole, 'column' | 'option'>[] {
  const isSurvey = given.samplingWeights !== undefined || [...roles.values()].includes('sampling-weight');
  if (!isSurvey || namesDesign(given) || given.frequencyWeights !== undefined) return [];
  const found = Object.entries(ROLES).flatMap(([option, role]) =>
    [...roles.keys()]
      .filter((column) => roles.get(column) === role && !asked.has(column) && !withheld.has(column))
      .map((column) => ({ column, option })),
  );
  const options = Object.fromEntries(found.map(({ column, option }) => [option, column]));
  if (Object.keys(options).length < found.length) return [];
  try {
    warningsOn(table, options);
    return found;
  } catch (error) {
    if (error instanceof LacunaError) return [];
    throw error;
  }
}
