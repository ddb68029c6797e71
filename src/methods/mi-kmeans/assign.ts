import { nearestCenters } from '../../cluster/k-means/lloyd.js';
import type { Table } from '../../data/table.js';
import { type Assigned, NO_ONE, type PredictOptions, readNewRows } from '../../saved-model/new-rows.js';
import { assignByCenters } from '../../imputed-clustering/assign.js';
import type { MiKMeansModel } from './model.js';

export function assign(model: MiKMeansModel, table: Table, options: PredictOptions): Assigned {
  const { variables, ...read } = readNewRows(table, model, options);
  if (read.rows.length === 0) return { ...read, ...NO_ONE };
  const found = assignByCenters(model, variables, read.rows, (rows, centers) => ({
    labels: nearestCenters(rows, centers, model.distance),
  }));
  return { ...read, ...found };
}
