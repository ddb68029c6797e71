// Subjects with a sampling weight of 0 are outside the analysis. No check, test or count sees them, but their sampling
// units still belong to the design, as in a survey's estimate for a domain.
import { findColumn } from '../data/find-column.js';
import type { Id } from '../data/ids.js';
import type { Table } from '../data/table.js';
import { type Clustering, spreadOver } from '../result/clustering.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { counted, show } from '../runtime/words.js';
import { type DesignOptions, designColumns } from './design.js';
import { pickTable } from './frequencies.js';
import type { WeightOptions } from './weights.js';

/** The column of sampling weights, if it has both zeros and other values. What else is amiss is refused later. */
export function weightsWithZeros(table: Table, { samplingWeights, frequencyWeights }: WeightOptions) {
  if (samplingWeights === undefined || frequencyWeights !== undefined) return undefined;
  const column = findColumn(table.columns, samplingWeights, 'samplingWeights');
  const isMixed =
    column.kind === 'number' && column.values.includes(0) && column.values.some((weight) => weight > 0);
  return isMixed ? column : undefined;
}

/** The table's `rows`, with the design of the subjects who are `outside`, in a row each. */
export function subpopulationTable(
  table: Table,
  rows: number[],
  outside: Table,
  given: DesignOptions,
): Table {
  const columns = designColumns(outside, given);
  return { ...pickTable(table, rows), subpopulation: { rows, outside: { ...outside, columns } } };
}

export type BySubject = Clustering & { posterior: (number[] | null)[] };

/** The result for the subjects at these `positions`, as one for all the `ids`. */
export function withAllSubjects<Result extends BySubject>(
  result: Result,
  ids: Id[],
  positions: number[],
  column: string,
): Result {
  const inside = new Set(positions);
  const outside = ids.filter((_, at) => !inside.has(at));
  const spread = <Value, Absent>(values: Value[], absent: Absent) =>
    spreadOver(ids.length, positions, values, absent);
  const message = `Column ${show(column)} gives ${counted(outside.length, 'subject')} a weight of 0, so no count includes them, and their label is -1. The saved model can assign them.`;
  return {
    ...result,
    ids,
    labels: spread(result.labels, -1),
    certainty: spread(result.certainty, null),
    posterior: spread(result.posterior, null),
    samplingWeights: spread(result.samplingWeights ?? [], 0),
    excluded: [...result.excluded, ...outside.map((id) => ({ id, reason: 'the sampling weight is 0' }))],
    warnings: mergeWarnings([{ code: 'zero-weights', message }, ...result.warnings]),
  };
}
