import type { Id } from '../../data/ids.js';
import { toRowArrays } from '../../data/matrix.js';
import type { Table, Value } from '../../data/table.js';
import { type DateOptions, dateOrderRule } from '../../data/times.js';
import { type Data, toTable } from '../../data/to-table.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { type Rules, checkOptions, text } from '../../runtime/options.js';
import { show } from '../../runtime/words.js';
import { type Excluded, fittedId, leftOut, spreadOver } from '../clustering.js';
import { classify } from '../incomplete-fuzzy/classifier.js';
import { assignByCenters } from './by-centers.js';
import { assignByCurves } from './by-curves.js';
import { assignByMixture } from './by-mixture.js';
import { assignByRepair } from './by-repair.js';
import { type Assigned, readNewRows } from './new-rows.js';
import { type Model, readModel } from './read-model.js';

export interface PredictOptions extends DateOptions {
  /** The column that identifies subjects. Default: the one that a result was fitted with, else one called id. */
  id?: string;
}

/** Lists run over the subjects, and hold null, or the label −1, for one of whom nothing is observed. */
export interface Prediction {
  format: 1;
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
  /** For an incompleteFuzzy model with a `classColumn`: the class, and the membership in each of the model's classes. */
  classes: (Value | null)[] | null;
  classMemberships: (number[] | null)[] | null;
  excluded: Excluded[];
  warnings: Warning[];
}

const rules: Rules<PredictOptions> = { id: text, dateOrder: dateOrderRule };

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
  const given = checkOptions(options, rules);
  const checked = readModel(model);
  const table = toTable(data);
  const id = given.id ?? table.columns.find(({ name }) => name === fittedId(model))?.name;
  const { ids, rows, groups, warnings, ...found } = assign(checked, table, { ...given, id });

  const lost = Array.from(found.certainty).findIndex((value) => !Number.isFinite(value));
  if (lost >= 0)
    throw new LacunaError(
      'invalid-data',
      `Subject ${show(ids[rows[lost]])} lies too far from every cluster to be assigned. Check their values.`,
    );
  const labels = spreadOver(ids.length, rows, found.labels, -1);
  const perGroup = (matrix: Float64Array | undefined) =>
    matrix ? spreadOver(ids.length, rows, toRowArrays(matrix, groups), null) : null;
  const memberships = perGroup(found.memberships);
  const classifier = checked.method === 'incompleteFuzzy' && checked.classifier;
  const left = leftOut(ids.filter((_, row) => labels[row] < 0));
  return Promise.resolve({
    format: 1,
    method: checked.method,
    ids,
    labels,
    certainty: spreadOver(ids.length, rows, found.certainty, null),
    memberships,
    posterior: perGroup(found.posterior),
    ...(classifier && memberships
      ? classify(classifier, memberships)
      : { classes: null, classMemberships: null }),
    excluded: left.excluded,
    warnings: [...warnings, ...left.warnings],
  });
}

function assign(model: Model, table: Table, options: PredictOptions): Assigned {
  if (model.method === 'clusterTrajectories') return assignByCurves(model, table, options);
  const { all, variables, ...read } = readNewRows(table, model, options.id);
  if (read.rows.length === 0) {
    const none = new Float64Array();
    const extra =
      model.method === 'zeroInflated'
        ? { posterior: none }
        : model.method === 'miKMeans'
          ? {}
          : { memberships: none };
    return { ...read, groups: 1, labels: new Int32Array(), certainty: none, ...extra };
  }
  if (model.method === 'zeroInflated') return { ...read, ...assignByMixture(model, table, all) };
  return {
    ...read,
    ...(model.method === 'incompleteFuzzy'
      ? assignByRepair(model, variables)
      : assignByCenters(model, variables)),
  };
}
