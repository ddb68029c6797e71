import { fuzzyPartition } from '../../cluster/fuzzy-fit.js';
import type { Table } from '../../data/table.js';
import { type Assigned, NO_ONE, type PredictOptions, readNewRows } from '../../saved-model/new-rows.js';
import { assignByCenters } from '../../imputed-clustering/assign.js';
import type { MiFuzzyModel } from './model.js';

export function assign(model: MiFuzzyModel, table: Table, options: PredictOptions): Assigned {
  const { variables, ...read } = readNewRows(table, model, options);
  if (read.rows.length === 0) return { ...read, ...NO_ONE, memberships: new Float64Array() };
  const { support, ...found } = assignByCenters(model, variables, read.rows, (rows, centers) =>
    fuzzyPartition(rows, centers, model.fuzziness),
  );
  return { ...read, ...found, memberships: support };
}
