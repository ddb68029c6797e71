// From a table of new subjects to their probabilities by a short form. The calculator runs this too, on a table of one row.
import { columnCalled, findColumn } from '../../data/find-column.js';
import { type Column, type Table, type Value, decodeLevels } from '../../data/table.js';
import type { Preparation } from '../../prepare/preparation.js';
import { type CellNote, LIKE_A_CODE, type Verdict, notUsed } from '../../saved-model/cell-notes.js';
import { type Need, usableCells } from '../../saved-model/new-cells.js';
import { looksLikeCode } from '../../saved-model/new-numbers.js';
import type { Field, NumberField, ShortFormModel } from './model.js';
import { classProbabilities } from './scoring.js';

// As a share of the width of the data's range: how far beyond it a value is more likely an error than a patient.
const FAR_BEYOND = 0.25;

/** A column that `usableCells` has passed: its numbers, or each cell's position among the `levels`. */
export function usableValues(column: Column, levels: readonly Value[] | null | undefined): Float64Array {
  if (column.kind === 'number') return column.values;
  const positions = column.levels.map((level) => levels?.indexOf(level) ?? NaN);
  return decodeLevels(column.codes, positions);
}

/** An equation says nothing of values that the data did not have, and a square may turn back beyond them. */
function judgeOutside(value: number, { min, max }: NumberField): Verdict<number> {
  const end = value < min ? min : max;
  const isFar = Math.abs(value - end) > FAR_BEYOND * (max - min);
  if (isFar && looksLikeCode(value)) return notUsed(LIKE_A_CODE, 'likely-sentinel');
  return {
    code: isFar ? 'unlike-fitted-values' : 'outside-range',
    use: end,
    remark: `lies ${isFar ? 'far ' : ''}outside the range of the data (${min} to ${max}) and was taken as ${end}`,
  };
}

function withinRange(values: Float64Array, field: NumberField, column: string, notes: CellNote[]) {
  return values.map((value, row) => {
    if (!(value < field.min || value > field.max)) return value;
    const { code, use, remark } = judgeOutside(value, field);
    notes.push({ row, column, code, remark });
    return use ?? NaN;
  });
}

function needOf(field: Field, keepsFar: boolean): Need {
  const { name } = field;
  if (field.levels) return { name, keepsFar, levels: field.levels, ordered: field.ordered };
  return { name, keepsFar, least: field.transform || field.min === 0 ? 0 : undefined };
}

/** The question that lets another be skipped need not be part of the form. */
function withGatesIn({ columns }: Table, preparation: Preparation): Preparation {
  return { ...preparation, skips: preparation.skips.filter(({ gate }) => columnCalled(columns, gate)) };
}

export function scoreTable(model: ShortFormModel, source: Table, keepsFar = false) {
  const { fields, preparation } = model;
  const needs = fields.map((field) => needOf(field, keepsFar));
  const { table, notes } = usableCells(source, needs, preparation && withGatesIn(source, preparation));
  const columns = fields.map(({ name }) => findColumn(table.columns, name, 'model'));
  const values = fields.map((field, j) => {
    const read = usableValues(columns[j], field.levels);
    return field.levels ? read : withinRange(read, field, columns[j].name, notes);
  });
  const { equations, posterior } = classProbabilities(model, values);
  const { code, remark } = notUsed('has no equation without the values that are missing');
  equations.forEach((equation, row) => {
    if (equation?.variables.length === fields.length) return;
    for (const [j, { name }] of columns.entries())
      if (!Number.isNaN(values[j][row]) && !equation?.variables.includes(j))
        notes.push({ row, column: name, code, remark });
  });
  return { table, notes, equations, posterior };
}
