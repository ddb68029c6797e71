// From what a file declares to a table: dates as dates, and labelled codes as categories.
import {
  type Column,
  type Levels,
  type Table,
  type TextColumn,
  type Value,
  numbersAsLevels,
  renameLevels,
} from '../../data/table.js';
import { DAY_MILLISECONDS, formatClock, formatTimestamp } from '../../data/timestamps.js';
import { compareValues } from '../../data/variable.js';
import { show } from '../../runtime/words.js';
import { type Role, rolesOf } from '../assemble.js';
import { checkNames } from '../header.js';
import { likelyMissingWarnings } from '../likely-missing.js';
import { unreadable } from '../limits.js';
import { MissingCodes } from '../missing-codes.js';
import type { ReadOptions } from '../options.js';
import type { DataFile, Declared, TimeScale } from './data-file.js';

// Of the cells. A stray code among labelled ones does not make a measurement of a category.
const LABELLED = 0.95;
// As far as a Date reaches.
const MOST_MILLISECONDS = 8.6e15;

/** Undefined if some value is no time, as a code for missing may be. */
function asTimes(values: Float64Array, { kind, epoch, unit }: TimeScale): Levels | undefined {
  const moment = (value: number) => epoch + Math.round(value * unit);
  if (values.some((value) => Math.abs(moment(value)) > MOST_MILLISECONDS)) return undefined;
  return renameLevels(numbersAsLevels(values), (level) => {
    const time = moment(Number(level));
    if (kind === 'clock') return formatClock(time);
    return formatTimestamp(kind === 'date' ? DAY_MILLISECONDS * Math.floor(time / DAY_MILLISECONDS) : time);
  });
}

function isCategory(values: Float64Array, labels: Map<number | string, string>): boolean {
  let [seen, labelled] = [0, 0];
  const [known, stray] = [new Set<number>(), new Set<number>()];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    seen++;
    const hasLabel = labels.has(value);
    (hasLabel ? known : stray).add(value);
    labelled += Number(hasLabel);
    if (stray.size >= labels.size) return false;
  }
  return labelled > 0 && labelled >= LABELLED * seen && known.size > stray.size;
}

/** The labels as levels, in the order of their codes. Two codes with one label stay apart. */
function labelledColumn(name: string, cells: Levels, labels: Map<number | string, string>): TextColumn {
  const labelOf = (code: Value) => labels.get(code as number | string) || String(code);
  const counts = new Map<string, number>();
  for (const code of cells.levels) counts.set(labelOf(code), (counts.get(labelOf(code)) ?? 0) + 1);
  const levelOf = (code: Value) =>
    (counts.get(labelOf(code)) ?? 0) > 1 ? `${labelOf(code)} (${String(code)})` : labelOf(code);
  const unused = [...labels.keys()].filter((code) => !counts.has(labelOf(code)));
  const codes = [...cells.levels, ...unused].sort(compareValues);
  return {
    kind: 'text',
    name,
    ...renameLevels(cells, levelOf),
    order: codes.map(levelOf),
    labelCodes: new Map(codes.map((code) => [levelOf(code), Number(code)])),
  };
}

/** Without the cells that `na` names, by their value or by its label. */
function withoutMissing(
  { cells, valueLabels, rounding }: Declared,
  missing: MissingCodes,
): Declared['cells'] {
  const hasNamedLabel = (code: Value) => {
    const label = valueLabels?.get(code as number | string);
    return label !== undefined && missing.isNamed(label);
  };
  if (!(cells instanceof Float64Array))
    return renameLevels(cells, (level) =>
      missing.isNamed(String(level)) || hasNamedLabel(level) ? null : String(level),
    );
  const values = missing.blankOut(cells.slice(), rounding);
  const named = new Set(
    [...(valueLabels?.keys() ?? [])].filter((code) => values.includes(Number(code)) && hasNamedLabel(code)),
  );
  return named.size > 0 ? values.map((value) => (named.has(value) ? NaN : value)) : values;
}

function columnOf(declared: Declared, role: Role, missing: MissingCodes, options: ReadOptions): Column {
  const { name, time, valueLabels, order, ordinal, rowNames } = declared;
  const labels =
    role !== 'id' && options.valueLabels !== false && valueLabels?.size ? valueLabels : undefined;
  const coded = role !== 'id' && !rowNames && options.na !== undefined;
  const cells = coded ? withoutMissing(declared, missing) : declared.cells;
  if (cells instanceof Float64Array) {
    const times = time && asTimes(cells, time);
    if (times) return { kind: 'text', name, ...times };
    if (!(labels && isCategory(cells, labels)))
      return role === 'text' || (rowNames && role !== 'id')
        ? { kind: 'text', name, ...renameLevels(numbersAsLevels(cells), String) }
        : { kind: 'number', name, values: cells };
  }
  const levels = cells instanceof Float64Array ? numbersAsLevels(cells) : cells;
  if (!labels) return { kind: 'text', name, ...levels, ...(order && { order, ordinal: true }) };
  const column = { ...labelledColumn(name, levels, labels), ...(ordinal && { ordinal }) };
  if (!coded) return column;
  // A level such as "Refused (7)" is named as it is shown.
  return { ...column, ...renameLevels(column, (level) => (missing.isNamed(String(level)) ? null : level)) };
}

export function declaredTable(
  { format, rowCount, columns: declared, notes, warnings }: DataFile,
  options: ReadOptions,
): Table {
  if (declared.length === 0 || rowCount === 0)
    throw unreadable(`This ${format} file has no ${declared.length === 0 ? 'columns' : 'rows'}.`);
  const names = checkNames(declared.map(({ name }, j) => name || `V${j + 1}`));
  const roles = rolesOf(names, options);
  const missing = new MissingCodes(options.na);
  const columns = declared.map((each, j): Column => ({
    ...columnOf({ ...each, name: names[j] }, roles[j], missing, options),
    ...(each.label && { label: each.label }),
  }));
  const found = columns.flatMap((column, j) =>
    roles[j] === 'id' ? [] : likelyMissingWarnings(column, declared[j]),
  );
  const indices = names.filter((_, j) => declared[j].rowNames && roles[j] !== 'id');
  return {
    kind: 'table',
    rowCount,
    columns,
    notes: [
      format,
      ...notes,
      ...indices.map((name) => `index ${show(name)} kept as text, to name the rows`),
      ...missing.unmatchedNotes(),
    ],
    warnings: [...warnings, ...found],
  };
}
