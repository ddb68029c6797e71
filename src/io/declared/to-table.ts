// From what a file declares to a table: dates as dates, and labelled codes as categories.
import { type Column, LevelCoder, type Levels, type Table, type Value } from '../../data/table.js';
import { DAY_MILLISECONDS, formatClock, formatTimestamp } from '../../data/timestamps.js';
import { sentinelWarning } from '../../inspect/codes.js';
import { listed, show } from '../../runtime/words.js';
import { type Role, rolesOf } from '../assemble.js';
import { checkNames } from '../header.js';
import { unreadable } from '../limits.js';
import { MissingCodes } from '../missing-codes.js';
import type { ReadOptions } from '../options.js';
import type { DataFile, Declared, TimeScale } from './data-file.js';

// Of the cells. A stray code among labelled ones does not make a measurement of a category.
const LABELLED = 0.95;
const NO_ANSWER =
  /refus|n.?t know|unknown|missing|no answer|not (asked|answered|applicable|available|done)|^n\/?a$/i;
// As far as a Date reaches.
const MOST_MILLISECONDS = 8.6e15;

function levelsOf(cells: Float64Array | Levels): Levels {
  if (!(cells instanceof Float64Array)) return cells;
  const coder = new LevelCoder();
  const codes = new Int32Array(cells.length);
  for (let row = 0; row < cells.length; row++)
    codes[row] = coder.code(Number.isNaN(cells[row]) ? null : cells[row] + 0);
  return { levels: coder.levels, codes };
}

/** Levels that get the same name merge, and one that gets null is missing. */
function renamed({ levels, codes }: Levels, nameOf: (level: Value) => string | null): Levels {
  const coder = new LevelCoder();
  const next = Int32Array.from(levels, (level) => coder.code(nameOf(level)));
  return { levels: coder.levels, codes: codes.map((code) => (code < 0 ? -1 : next[code])) };
}

/** Undefined if some value is no time, as a code for missing may be. */
function asTimes(values: Float64Array, { kind, epoch, unit }: TimeScale): Levels | undefined {
  const moment = (value: number) => epoch + Math.round(value * unit);
  if (values.some((value) => Math.abs(moment(value)) > MOST_MILLISECONDS)) return undefined;
  return renamed(levelsOf(values), (level) => {
    const own = moment(Number(level));
    return kind === 'clock'
      ? formatClock(own)
      : formatTimestamp(kind === 'date' ? DAY_MILLISECONDS * Math.floor(own / DAY_MILLISECONDS) : own);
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

/** Two codes with one label stay apart. */
function withLabels(cells: Levels, labels: Map<number | string, string>): Levels {
  const nameOf = (level: Value) => labels.get(level as number | string) || String(level);
  const counts = new Map<string, number>();
  for (const level of cells.levels) counts.set(nameOf(level), (counts.get(nameOf(level)) ?? 0) + 1);
  return renamed(cells, (level) =>
    counts.get(nameOf(level)) === 1 ? nameOf(level) : `${nameOf(level)} (${String(level)})`,
  );
}

function noAnswerWarning({ name, cells, valueLabels = new Map() }: Declared) {
  const codes = [...valueLabels].filter(
    ([code, label]) => NO_ANSWER.test(label) && cells instanceof Float64Array && cells.includes(Number(code)),
  );
  const message = `Column ${show(name)} has ${listed(codes.map(([code, label]) => `${code} for ${show(label)}`))}, which the file does not declare missing. If it is, name it with \`missingCodes\`.`;
  return codes.length > 0 ? [{ code: 'likely-sentinel', message, column: name }] : [];
}

function columnOf(declared: Declared, role: Role, missing: MissingCodes, options: ReadOptions): Column {
  const { name, time, valueLabels } = declared;
  const labels =
    role !== 'id' && options.valueLabels !== false && valueLabels?.size ? valueLabels : undefined;
  const coded = role !== 'id' && options.na !== undefined;
  let { cells } = declared;
  if (cells instanceof Float64Array) {
    if (coded) cells = missing.blankOut(cells.slice());
    const times = time && asTimes(cells, time);
    if (times) return { kind: 'text', name, ...times };
    if (!(labels && isCategory(cells, labels)))
      return role === 'text'
        ? { kind: 'text', name, ...renamed(levelsOf(cells), String) }
        : { kind: 'number', name, values: cells };
  }
  const unless = (level: Value) => (missing.isNamed(String(level)) ? null : String(level));
  const own = coded && !(cells instanceof Float64Array) ? renamed(cells, unless) : levelsOf(cells);
  if (!labels) return { kind: 'text', name, ...own };
  return {
    kind: 'text',
    name,
    ...(coded ? renamed(withLabels(own, labels), unless) : withLabels(own, labels)),
  };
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
  const found = columns.flatMap((column, j) => {
    if (column.kind === 'text' || roles[j] === 'id') return [];
    const labelled = noAnswerWarning({ ...declared[j], cells: column.values });
    return labelled.length > 0 ? labelled : (sentinelWarning(column) ?? []);
  });
  return { kind: 'table', rowCount, columns, notes: [format, ...notes], warnings: [...warnings, ...found] };
}
