import type { Id } from '../../data/ids.js';
import { toRowArrays } from '../../data/matrix.js';
import type { Value } from '../../data/table.js';
import { type Data, toTable } from '../../data/to-table.js';
import { prepareAgain } from '../../prepare/preparation.js';
import { type Excluded, fittedId, leftOut, spreadOver } from '../../result/clustering.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { checkOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { show } from '../../runtime/words.js';
import type { Model } from '../index.js';
import { type PredictOptions, predictOptions } from '../saved-model/new-rows.js';
import { readModel } from './read-model.js';

/** Lists run over the subjects, and hold null, or the label −1, for one of whom nothing is observed. */
export interface Prediction {
  format: 1;
  /** Of the Lacuna that predicted. */
  version: string;
  /** Of the model. */
  method: Model['method'];
  ids: Id[];
  labels: number[];
  /** As in the method's own result. */
  certainty: (number | null)[];
  /** Per cluster, for the fuzzy methods. */
  memberships: (number[] | null)[] | null;
  /** Per group, for the mixtures. */
  posterior: (number[] | null)[] | null;
  /** For a model with a `classColumn`: the class, and the membership in each of the model's classes. */
  classes: (Value | null)[] | null;
  classMemberships: (number[] | null)[] | null;
  excluded: Excluded[];
  warnings: Warning[];
}

/**
 * Assigns new subjects, who may have gaps, with the scaling, levels and curves that were frozen at fit time. A subject's
 * answer does not depend on the other rows. Takes a method's result or its `model`, also after a trip through JSON.
 *
 * @example
 * const { labels, certainty } = await predict(result.model, newRows);
 */
export async function predict(
  model: Model | { model: Model },
  data: Data,
  options?: PredictOptions,
): Promise<Prediction> {
  const given = checkOptions(options, predictOptions);
  const { method, model: checked } = readModel(model);
  const table = checked.preparation
    ? prepareAgain(toTable(data), checked.preparation, method.censoring === 'modelled')
    : toTable(data);
  const id = given.id ?? table.columns.find(({ name }) => name === fittedId(model))?.name;
  const { ids, rows, groups, warnings, ...found } = method.assign(checked, table, { ...given, id });

  const lost = Array.from(found.certainty).findIndex((value) => !Number.isFinite(value));
  if (lost >= 0)
    throw new LacunaError(
      'invalid-data',
      `Subject ${show(ids[rows[lost]])} lies too far from every cluster to be assigned. Check their values.`,
    );
  const labels = spreadOver(ids.length, rows, found.labels, -1);
  const perGroup = (matrix: Float64Array | undefined) =>
    matrix ? spreadOver(ids.length, rows, toRowArrays(matrix, groups), null) : null;
  const spread = <Item>(items: Item[] | undefined) =>
    items ? spreadOver(ids.length, rows, items, null) : null;
  const left = leftOut(ids.filter((_, row) => labels[row] < 0));
  return Promise.resolve({
    format: 1,
    version: VERSION,
    method: checked.method,
    ids,
    labels,
    certainty: spreadOver(ids.length, rows, found.certainty, null),
    memberships: perGroup(found.memberships),
    posterior: perGroup(found.posterior),
    classes: spread(found.classes),
    classMemberships: spread(found.classMemberships),
    excluded: left.excluded,
    warnings: [...warnings, ...left.warnings],
  });
}
