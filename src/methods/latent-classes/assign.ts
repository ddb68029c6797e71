import { type Table, rowPlace } from '../../data/table.js';
import { atLimits, keepRows } from '../../data/variable.js';
import { observedRows } from '../../impute/missingness.js';
import { winners } from '../../synthesize/vote.js';
import {
  type Assigned,
  NO_ONE,
  type PredictOptions,
  atLabels,
  readNewRows,
} from '../../saved-model/new-rows.js';
import { isCategory, isNumber, toDataset } from './columns.js';
import { classMisfits } from './misfits.js';
import type { LatentClassesModel } from './model.js';
import { loadValues } from '../../mixture/saved.js';
import { evaluate } from '../../mixture/steps.js';
import { classMixture } from './mixture.js';

// In working units. Further out rounding would decide the class, or spoil the likelihood of all rows.
const FURTHEST = 1e5;

export function assign(model: LatentClassesModel, table: Table, options: PredictOptions): Assigned {
  const kinds = model.columns.map(({ kind }) => kind);
  const { all, ids, notes, warnings } = readNewRows(
    table,
    { ...model, levels: model.columns.map(({ levels }) => levels) },
    { ...options, farValues: options.farValues ?? 'keep' },
    (j) => ({
      ordered: kinds[j] === 'ordinal',
      count: !isCategory(kinds[j]) && !isNumber(kinds[j]),
      modelsLimits: true,
    }),
  );
  const rows = observedRows(all.map((variable) => ({ ...variable, values: atLimits(variable) })));
  const read = { ids, rows, notes, warnings };
  if (rows.length === 0) return { ...read, ...NO_ONE, posterior: new Float64Array() };
  const variables = all.map((variable) => keepRows(variable, rows));
  const data = toDataset(model.columns, variables, new Float64Array(rows.length).fill(1), (row) =>
    rowPlace(table, rows[row]),
  );
  data.indicators.forEach((item, j) => {
    if (isNumber(kinds[j]))
      item.values = item.values.map((value) => Math.max(-FURTHEST, Math.min(FURTHEST, value)));
  });
  const mixture = classMixture(model.columns, model);
  const { posterior } = evaluate(data, mixture, loadValues(mixture, model.values));
  const labels = winners(posterior, model.k);
  const misfits = classMisfits(model, variables, rows);
  return { ...read, groups: model.k, labels, certainty: atLabels(posterior, labels), posterior, misfits };
}
