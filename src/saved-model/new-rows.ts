import { findColumn, findIdColumn } from '../data/find-column.js';
import { type Id, readIds } from '../data/ids.js';
import { ID } from '../data/roles.js';
import {
  type Column,
  type Table,
  type Value,
  rowPlace,
  toLevels,
  typedAt,
  valueAt,
  warningsAbout,
} from '../data/table.js';
import { dateOptions } from '../data/times.js';
import { type Variable, keepRows, toVariable } from '../data/variable.js';
import { timesOptions } from '../data/visits.js';
import { observedRows } from '../impute/missingness.js';
import type { Preparation } from '../prepare/preparation.js';
import { type Warning, invalidData } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { columnName, either, numberRule, oneOf, positiveNumber } from '../runtime/rules.js';
import { show, showAll } from '../runtime/words.js';
import type { CellNote } from './cell-notes.js';
import { type Scaled, fromScaling } from './fitted-values.js';
import type { Misfits } from './misfit.js';
import { type Need, usableCells } from './new-cells.js';
import { noLongerNumeric } from './new-numbers.js';

export const predictOptions = {
  ...optionGroup('Columns', {
    id: { ...ID, otherwise: 'the one that the result was fitted with, else one called id' },
  }),
  ...dateOptions,
  times: { ...timesOptions.times, otherwise: 'those of the fit, else what their names tell' },
  ...optionGroup('Risk', {
    horizon: {
      rule: positiveNumber,
      help: "For a joint model: give each subject's risk of the event within so much follow-up time after the `landmark`",
    },
    landmark: {
      rule: either(
        'a number of 0 or more, or a column',
        numberRule('a number of 0 or more', (value) => value >= 0),
        columnName,
      ),
      help: 'The follow-up time up to which the subjects are free of events: a number, or a column',
      otherwise: "each subject's last visit",
    },
  }),
  ...optionGroup('Remedies', {
    farValues: {
      rule: oneOf(['keep', 'gaps']),
      help: 'What becomes of values outside the fences of a fit that treated far values as missing',
      otherwise: 'keep for latentClasses and growthMixture, else gaps',
    },
  }),
};
export type PredictOptions = OptionsOf<typeof predictOptions>;

/** What a joint model says of the events. The two last lists run over the subjects. */
export interface Risks {
  horizon: number;
  /** The column of follow-up, on whose clock the horizon and the landmarks are. */
  time: string;
  /** The event of interest first. */
  causes: Value[];
  /** What the risks are, in words. */
  note: string;
  /** From when the horizon counts. */
  landmarks: (number | null)[];
  /** The chance of each cause, given that another may come first. */
  byCause: (number[] | null)[];
}

/** What a method makes of the subjects that it can assign. Matrices are row-major, with `groups` values per subject. */
export interface Assigned {
  ids: Id[];
  /** The positions among `ids` of those assigned. */
  rows: ArrayLike<number>;
  /** Those of the others whom only a missing covariate keeps out. */
  lackingCovariates?: number[];
  groups: number;
  labels: Int32Array;
  certainty: ArrayLike<number>;
  memberships?: Float64Array;
  posterior?: Float64Array;
  /** The posterior of those who are not assigned, if the model gives them one. */
  prior?: number[];
  risks?: Risks;
  /** For a classifier: each subject's class, and their membership in each of the model's classes. */
  classes?: (Value | null)[];
  classMemberships?: (number[] | null)[];
  /** Of long data: each row's position among `ids`. */
  subjectOfRow?: Int32Array;
  /** On the cells that were not used as they stand, or are far. */
  notes: CellNote[];
  misfits: Misfits;
  warnings: Warning[];
}

/** Of no subjects, since the kernels take no empty table. */
export const NO_ONE = {
  groups: 1,
  labels: new Int32Array(),
  certainty: new Float64Array(),
  misfits: () => [],
};

/** A column with the levels that it had at fit time. */
export function frozenVariable(table: Table, name: string, levels: Value[] | null): Variable {
  const column = findColumn(table.columns, name, 'model');
  if (!levels) {
    const variable = toVariable(table, column);
    if (variable.levels) throw noLongerNumeric(column.name, variable.levels);
    return variable;
  }
  // A file gives 1 or "true" where the fit may have seen "1" or true.
  const codes = new Map<string, number>();
  levels.forEach((level, code) => {
    codes.set(String(level), code);
    if (typeof level === 'boolean') codes.set(String(level).toUpperCase(), code);
  });
  const values = new Float64Array(table.rowCount).map((_, row) => {
    const value = valueAt(column, row);
    const code = value === null ? NaN : codes.get(String(value));
    if (code !== undefined) return code;
    const message = `Column ${show(column.name)} has ${show(value)} in ${rowPlace(table, row)}, but the model knows only ${showAll(levels)}. Correct it, or mark it as missing.`;
    throw invalidData(message);
  });
  return { name, levels, values };
}

/** The ids, with a row's place, such as "line 8", for one that is empty. */
function filledIds(table: Table, column: Column, notes: CellNote[]): Column {
  const ids = toLevels(table.rowCount, (row) => {
    const id = typedAt(column, row);
    if (id !== null) return id;
    const remark = `leaves the subject to be called ${show(rowPlace(table, row))}`;
    notes.push({ row, column: column.name, code: 'unusable-values', remark });
    return rowPlace(table, row);
  });
  return { kind: 'text', name: column.name, ...ids };
}

/** Adds to the `notes` and `warnings` what it notices. */
export function readNewIds(
  table: Table,
  id: string | undefined,
  notes: CellNote[],
  warnings: Warning[],
): Id[] {
  const column = findIdColumn(table, id);
  return readIds(table, column && filledIds(table, column, notes), warnings);
}

/** The model's variables, on all rows and on those `rows` in which any is observed. `needOf` says what else one must meet. */
export function readNewRows(
  source: Table,
  model: Scaled & { preparation?: Preparation },
  { id, farValues }: PredictOptions,
  needOf: (j: number) => Partial<Need> = () => ({}),
) {
  const fitted = fromScaling(model);
  const needs = model.variables.map((name, j) => ({
    name,
    levels: model.levels?.[j] ?? null,
    keepsFar: farValues === 'keep',
    ...fitted[j],
    ...needOf(j),
  }));
  const { table, notes } = usableCells(source, needs, model.preparation);
  const warnings = warningsAbout(table, model.variables);
  const ids = readNewIds(source, id, notes, warnings);
  const all = needs.map(({ name, levels }): Variable => ({
    ...frozenVariable(table, name, levels),
    transform: model.preparation?.transforms.find(({ column }) => column === name),
  }));
  const rows = observedRows(all);
  return { ids, rows, notes, warnings, all, variables: all.map((variable) => keepRows(variable, rows)) };
}

/** Each row's value in the column of its label. */
export function atLabels(matrix: Float64Array, labels: Int32Array): Float64Array {
  const k = matrix.length / labels.length;
  return new Float64Array(labels.length).map((_, row) => matrix[row * k + labels[row]]);
}
