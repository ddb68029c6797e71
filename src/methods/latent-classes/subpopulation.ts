// The rows with a sampling weight are analysed, and the result is given by the rows of the whole table.
import { findIdColumn } from '../../data/find-column.js';
import { readIds } from '../../data/ids.js';
import type { Table } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import { checkSameDesign } from '../../prepare/design.js';
import { pickTable } from '../../prepare/frequencies.js';
import { subpopulationTable, weightsWithZeros } from '../../prepare/subpopulation.js';
import { type BySubject, withAllSubjects } from '../../result/subpopulation.js';
import type { Analysis } from './frequencies.js';
import { eachTable, startAt } from './pick-rows.js';

export function inSubpopulation<Result extends BySubject>(analysis: Analysis<Result>): Analysis<Result> {
  return async (source, given) => {
    const [first, id] = isTable(source) ? [source, given.id] : [source.completed[0], source.id];
    const weights = weightsWithZeros(first, given);
    if (!weights) return analysis(source, given);
    if (!isTable(source)) checkSameDesign(source.completed, [weights]);

    const all = [...weights.values.keys()];
    const rows = all.filter((row) => weights.values[row] !== 0);
    const outside = pickTable(
      first,
      all.filter((row) => weights.values[row] === 0),
    );
    const pick = (table: Table) => subpopulationTable(table, rows, outside, given);
    const { start } = given;
    const result = await analysis(eachTable(source, pick), {
      ...given,
      start: startAt(start, rows, all.length),
    });
    return {
      ...withAllSubjects(result, readIds(first, findIdColumn(first, id), []), rows, weights.name),
      settings: { ...result.settings, start: start ? Array.from(start) : null },
    };
  };
}
