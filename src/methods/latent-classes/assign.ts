import { type Covariate, termValues } from '../../mixture/covariates.js';
import {
  lackingMembershipWarning,
  readNewCovariates,
  withinReach,
} from '../../saved-model/new-covariates.js';
import { type Table, rowPlace } from '../../data/table.js';
import { atLimits, keepRows, pickValues } from '../../data/variable.js';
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
import { type LatentClassesModel, savedMixture } from './model.js';
import { loadValues } from '../../mixture/saved.js';
import { evaluate } from '../../mixture/steps.js';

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
  const { covariates = [], membership = [] } = model;
  const regressors = readNewCovariates(table, [...membership, ...covariates], model.preparation);
  const termsOf = (some: Covariate[]) => termValues(some, some.map(regressors.read));
  const [acting, predicting] = [termsOf(covariates), termsOf(membership)];
  const lacks = (terms: Float64Array[], row: number) => terms.length > 0 && Number.isNaN(terms[0][row]);
  const observed = observedRows(all.map((variable) => ({ ...variable, values: atLimits(variable) })));
  const rows = observed.filter((row) => !lacks(acting, row));
  const read = {
    ids,
    rows,
    lackingCovariates: observed.filter((row) => lacks(acting, row)),
    notes: [...notes, ...regressors.notes],
    warnings: [
      ...warnings,
      ...regressors.warnings,
      ...lackingMembershipWarning(rows.filter((row) => lacks(predicting, row)).map((row) => ids[row])),
    ],
  };
  if (rows.length === 0) return { ...read, ...NO_ONE, posterior: new Float64Array() };
  const variables = all.map((variable) => keepRows(variable, rows));
  const items = toDataset(model.columns, variables, new Float64Array(rows.length).fill(1), (row) =>
    rowPlace(table, rows[row]),
  );
  const onRows = (terms: Float64Array[]) => terms.map((term) => withinReach(pickValues(term, rows)));
  const data = { ...items, covariates: onRows(acting), predictors: onRows(predicting) };
  data.indicators.forEach((item, j) => {
    if (isNumber(kinds[j])) item.values = withinReach(item.values);
  });
  const mixture = savedMixture(model);
  const { posterior } = evaluate(data, mixture, loadValues(mixture, model.values));
  const labels = winners(posterior, model.k);
  const misfits = classMisfits(model, variables, rows, data.covariates);
  return { ...read, groups: model.k, labels, certainty: atLabels(posterior, labels), posterior, misfits };
}
