// The subjects with a sampling weight are analysed, and the result is given for all.
import { subjectTable } from '../../data/reshape/reshaped.js';
import { readSubjects } from '../../data/subjects.js';
import type { Table } from '../../data/table.js';
import { toVariable } from '../../data/variable.js';
import { designColumns } from '../../prepare/design.js';
import { pickTable } from '../../prepare/frequencies.js';
import { subpopulationTable, weightsWithZeros } from '../../prepare/subpopulation.js';
import { type BySubject, withAllSubjects } from '../../result/subpopulation.js';
import type { Resolved } from './options.js';

export async function inSubpopulation<Result extends BySubject>(
  table: Table,
  given: Resolved,
  analysis: (table: Table) => Promise<Result>,
): Promise<Result> {
  const column = weightsWithZeros(table, given);
  if (!column) return analysis(table);
  const subjects = readSubjects(table, given.id, given.time ?? 'time');
  const weights = subjectTable(table, subjects, [column], 'a weight');
  const { values } = toVariable(weights, weights.columns[0]);
  const design = subjectTable(table, subjects, designColumns(table, given), 'a stratum or sampling unit');
  const all = [...values.keys()];
  const outside = pickTable(
    design,
    all.filter((subject) => values[subject] === 0),
  );
  const rows = [...subjects.ofRow.keys()].filter((row) => values[subjects.ofRow[row]] !== 0);
  const result = await analysis(subpopulationTable(table, rows, outside, given));
  const inside = all.filter((subject) => values[subject] !== 0);
  return withAllSubjects(result, subjects.ids, inside, column.name);
}
