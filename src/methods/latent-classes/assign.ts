import { evaluate } from '../../cluster/latent-classes/estimator.js';
import { type Table, placeOf } from '../../data/table.js';
import { atLimits, keepRows } from '../../data/variable.js';
import { observedRows } from '../../impute/missingness.js';
import { winners } from '../../synthesize/vote.js';
import {
  type Assigned,
  NO_ONE,
  type PredictOptions,
  ownValues,
  readNewRows,
} from '../saved-model/new-rows.js';
import { toCases } from './columns.js';
import { type LatentClassesModel, designOf } from './model.js';

export function assign(model: LatentClassesModel, table: Table, { id }: PredictOptions): Assigned {
  const { all, ids, warnings } = readNewRows(
    table,
    { ...model, levels: model.columns.map(({ levels }) => levels) },
    id,
  );
  const rows = observedRows(all.map((variable) => ({ ...variable, values: atLimits(variable) })));
  if (rows.length === 0) return { ids, rows, warnings, ...NO_ONE, posterior: new Float64Array() };
  const variables = all.map((variable) => keepRows(variable, rows));
  const cases = toCases(model.columns, variables, new Float64Array(rows.length).fill(1), (row) =>
    placeOf(table, rows[row]),
  );
  const { posterior } = evaluate(cases, designOf(model), { values: Float64Array.from(model.values) });
  const labels = winners(posterior, model.k);
  return { ids, rows, warnings, groups: model.k, labels, certainty: ownValues(posterior, labels), posterior };
}
