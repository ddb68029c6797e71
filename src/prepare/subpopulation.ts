// Subjects with a sampling weight of 0 are outside the analysis. No check, test or count sees them, but their sampling
// units still belong to the design, as in a survey's estimate for a domain.
import { findColumn } from '../data/find-column.js';
import type { Table } from '../data/table.js';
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
