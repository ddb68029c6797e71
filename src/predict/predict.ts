import type { Id } from '../data/ids.js';
import { toRowArrays } from '../data/matrix.js';
import { type Table, type Value, pickRows } from '../data/table.js';
import { type Data, toTable } from '../data/to-table.js';
import { withCodesRemedy } from '../checks/role-checks.js';
import { withColumn } from '../prepare/preparation.js';
import { type Excluded, fittedId, leftOut, spreadOver } from '../result/clustering.js';
import { type Warning, optionError } from '../runtime/errors.js';
import { checkOptions } from '../runtime/options.js';
import { VERSION } from '../runtime/version.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { LACKS_COVARIATE } from '../mixture/covariates.js';
import { visitsForModel } from '../longitudinal/schedule/new-data.js';
import type { Model } from '../methods/index.js';
import { type CellNote, type CellPlace, notUsed } from '../saved-model/cell-notes.js';
import { type Assigned, type PredictOptions, type Risks, predictOptions } from '../saved-model/new-rows.js';
import { readAnyModel } from './read-model.js';
import { assignByShortForm } from './short-form/assign.js';
import type { ShortFormModel } from './short-form/model.js';
import { CODE_ADVICE, atypicalWarning, subjectNotes } from './subject-notes.js';

/** Lists run over the subjects, and hold null, or the label −1, for one of whom nothing is observed. */
export interface Prediction {
  format: 1;
  /** Of the Lacuna that predicted. */
  version: string;
  /** Of the model. */
  method: (Model | ShortFormModel)['method'];
  ids: Id[];
  labels: number[];
  /** As in the method's own result. */
  certainty: (number | null)[];
  /** Per cluster, for the fuzzy methods. */
  memberships: (number[] | null)[] | null;
  /** Per group, for the mixtures and a short form. That gives the classes' shares where nothing is observed. */
  posterior: (number[] | null)[] | null;
  /** For a model with a `classColumn`: the class, and the membership in each of the model's classes. */
  classes: (Value | null)[] | null;
  classMemberships: (number[] | null)[] | null;
  /** With a `horizon`: the risk of the event of interest, and all that a joint model says of the events. */
  risk?: (number | null)[];
  risks?: Risks;
  /** Whether the subject is unlike every cluster, or has a far value or a likely code. `certainty` does not show that. */
  atypical: (boolean | null)[];
  /** Sentences that name each cell that was not used as it stands, or that makes the subject atypical. */
  notes: string[][];
  excluded: Excluded[];
  warnings: Warning[];
}

/**
 * Assigns new subjects, who may have gaps, with the scaling, levels and curves that were frozen at fit time. A subject's
 * answer does not depend on the other rows. A cell that the model cannot take is named in the subject's `notes`, and
 * they are assigned from the rest. Takes a method's result, a short form or the `model` of either, also after a trip
 * through JSON.
 *
 * @example
 * const { labels, certainty } = await predict(result.model, newRows);
 */
export async function predict(
  model: Model | ShortFormModel | { model: Model | ShortFormModel },
  data: Data,
  options?: PredictOptions,
): Promise<Prediction> {
  const given = checkOptions(options, predictOptions);
  const read = readAnyModel(model);
  const checked = read.model;
  if (given.horizon !== undefined && !('joint' in checked))
    throw optionError('`horizon` needs a model of the event: a growth mixture that was fitted with `joint`.');
  if (given.landmark !== undefined && given.horizon === undefined)
    throw optionError('`landmark` needs a `horizon`.');
  const source = toTable(data);
  const id = given.id ?? source.columns.find(({ name }) => name === fittedId(model))?.name;
  const table = visitsForModel(source, checked, { ...given, id });
  const found = assignAll(table, (each) =>
    read.method
      ? read.method.assign(read.model, each, { ...given, id })
      : assignByShortForm(read.model, each, { ...given, id }),
  );
  const { ids, groups } = found;

  const isLost = new Set(lostIn(found).map((position) => found.rows[position]));
  const spread = <Item>(items: ArrayLike<Item>) =>
    spreadOver(ids.length, found.rows, items, null).map((item, subject) =>
      isLost.has(subject) ? null : item,
    );
  const perGroup = (matrix: Float64Array | undefined) =>
    matrix ? spread(toRowArrays(matrix, groups)) : null;
  const risks = found.risks && {
    ...found.risks,
    landmarks: spread(found.risks.landmarks),
    byCause: spread(found.risks.byCause),
  };
  const labels = spread(found.labels).map((label) => label ?? -1);
  const { notes, ...noticed } = subjectNotes(table, found);
  const atypical = noticed.atypical.map(
    (flag, subject) => flag || isLost.has(subject) || (labels[subject] < 0 ? null : false),
  );
  const lacksCovariate = new Set(found.lackingCovariates);
  const reasonFor = (subject: number) => {
    if (isLost.has(subject)) return REASONS.far;
    if (lacksCovariate.has(subject)) return REASONS.covariate;
    return notes[subject].length > 0 ? REASONS.unusable : REASONS.empty;
  };
  const left = Object.values(REASONS).map((reason) =>
    leftOut(
      ids.filter((_, subject) => labels[subject] < 0 && reasonFor(subject) === reason),
      reason,
    ),
  );
  return Promise.resolve({
    format: 1,
    version: VERSION,
    method: checked.method,
    ids,
    labels,
    certainty: spread(found.certainty),
    memberships: perGroup(found.memberships),
    posterior: perGroup(found.posterior)?.map((row) => row ?? found.prior?.slice() ?? null) ?? null,
    classes: found.classes ? spread(found.classes) : null,
    classMemberships: found.classMemberships ? spread(found.classMemberships) : null,
    ...(risks && { risk: risks.byCause.map((chances) => chances?.[0] ?? null), risks }),
    atypical,
    notes,
    excluded: left.flatMap(({ excluded }) => excluded),
    warnings: mergeWarnings([
      ...withCodesRemedy(found.warnings, CODE_ADVICE),
      ...noticed.warnings,
      ...atypicalWarning(ids.filter((_, subject) => atypical[subject])),
      ...left.flatMap(({ warnings }) => warnings),
    ]),
  });
}

const REASONS = {
  empty: 'nothing is observed',
  unusable: 'no value can be used',
  covariate: LACKS_COVARIATE,
  far: 'no cluster is near enough to compute with',
};
const MOST_RETRIES = 3;

/** The positions, among those assigned, of subjects so far out that their likelihood or distance is not finite. */
function lostIn({ certainty }: Assigned): number[] {
  return Array.from(certainty, (_, position) => position).filter(
    (position) => !Number.isFinite(certainty[position]),
  );
}

function withoutCells(table: Table, cells: readonly CellPlace[]): Table {
  return [...new Set(cells.map(({ column }) => column))].reduce((each, name) => {
    const rows = Int32Array.from({ length: table.rowCount }, (_, row) => row);
    for (const { row, column } of cells) if (column === name) rows[row] = -1;
    return withColumn(each, name, (column) => pickRows(column, rows));
  }, table);
}

/** Subjects who are lost are tried again without their furthest value. */
function assignAll(table: Table, assign: (table: Table) => Assigned): Assigned {
  const { code, remark } = notUsed('lies too far from every cluster to compute with', 'far-values');
  const dropped: CellNote[] = [];
  let found = assign(table);
  for (let retry = 0; retry < MOST_RETRIES; retry++) {
    const cells = lostIn(found).flatMap((position) => found.misfits(position, 0).slice(0, 1));
    if (cells.length === 0) break;
    for (const cell of cells) dropped.push({ ...cell, code, remark });
    found = assign(withoutCells(table, dropped));
  }
  return { ...found, notes: [...found.notes, ...dropped] };
}
