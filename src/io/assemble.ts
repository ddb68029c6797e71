// From a grid of raw cells to a table of typed columns.
import { findColumn, findIdColumn } from '../data/find-column.js';
import type { Mark } from '../data/numerals.js';
import { type Column, type Levels, type Table, numbersAsLevels, rowPlace, valueAt } from '../data/table.js';
import { counted, show } from '../runtime/words.js';
import { Collector, collect } from './collect.js';
import type { Grid } from './grid.js';
import { findHeader } from './header.js';
import { asText, demandedMarks, interpret, interpretIds, readingsOf } from './interpret.js';
import { likelyMissingWarnings } from './likely-missing.js';
import { unreadable } from './limits.js';
import { MissingCodes } from './missing-codes.js';
import type { ReadOptions } from './options.js';

export type Role = 'id' | 'text' | 'data';

export function rolesOf(names: string[], options: ReadOptions): Role[] {
  const named = names.map((name) => ({ name }));
  const id = findIdColumn({ columns: named }, options.id);
  const texts = new Set(options.text?.map((name) => findColumn(named, name, 'text')));
  return named.map((column, j) => {
    if (column === id || column.name === '.id' || (j === 0 && column.name === '')) return 'id';
    return texts.has(column) ? 'text' : 'data';
  });
}

const levelsOf = ({ coder, codes }: Collector): Levels => ({
  levels: coder.levels,
  codes: codes?.finish() ?? new Int32Array(),
});

export function assemble(grid: Grid, options: ReadOptions): Table {
  const header = findHeader(grid, options);
  const roles = rolesOf(header.names, options);
  const missing = new MissingCodes(options.na, options.decimal);
  const newCollector = (role: Role = 'data', asTexts = role === 'text') =>
    new Collector(role === 'id' ? undefined : missing, asTexts);

  const first = roles.map((role) => newCollector(role));
  const { lines, emptyRows } = collect(grid, header, first, newCollector);
  if (lines.length === 0) throw unreadable('The file has a header but no rows.');

  // Plain numbers were read with their mark as the decimal one. Where that is in doubt, their text is needed.
  const isDoubtful = ({ values, plain }: Collector) =>
    values !== undefined &&
    plain.mark !== undefined &&
    (options.decimal ? options.decimal !== plain.mark : !plain.certain);
  const again = first.map((each, j) =>
    each.spoiled || isDoubtful(each) ? newCollector(roles[j], true) : undefined,
  );
  if (again.some(Boolean)) collect(grid, header, again, newCollector);
  const collectors = first.map((each, j) => again[j] ?? each);

  const readings = collectors.map((each, j) =>
    each.codes && (roles[j] ?? 'data') === 'data' ? readingsOf(levelsOf(each)) : undefined,
  );
  const marks = new Set<Mark>();
  collectors.forEach(({ values, plain }, j) => {
    const reading = readings[j];
    const allNumbers = reading?.['.'].every(
      (value, at) => !Number.isNaN(value) || !Number.isNaN(reading[','][at]),
    );
    if (values && plain.mark) marks.add(plain.mark);
    else if (reading && allNumbers) demandedMarks(reading).forEach((mark) => marks.add(mark));
  });
  const place = { lines: grid.hasLines ? lines : undefined };
  const shown = marks.size === 1 ? [...marks][0] : undefined;
  const context = { place, missing, given: options.decimal, shown, pointByDefault: grid.pointByDefault };

  const columns = collectors.map((collector, j): Column => {
    const name = header.names[j] ?? '';
    const reading = readings[j];
    if (collector.values) return { kind: 'number', name, values: collector.values.finish() };
    if (reading) return interpret(name, levelsOf(collector), reading, context);
    return (roles[j] === 'id' ? interpretIds : asText)(name, levelsOf(collector));
  });

  const notes = [...grid.notes, ...header.notes, ...missing.unmatchedNotes()];
  if ((options.decimal ?? shown) === ',') notes.push('decimal comma');
  if (emptyRows > 0) notes.push(`${counted(emptyRows, 'empty line')} skipped`);
  const table: Table = {
    kind: 'table',
    rowCount: lines.length,
    columns: [],
    ...place,
    notes,
    warnings: [...grid.warnings, ...header.warnings],
  };
  const taken = new Set(header.names);
  columns.forEach((column, j) => {
    if (column.name !== '') table.columns.push(column);
    else if (!collectors[j].blank) addUnnamed(table, column, j, taken);
  });
  if (table.columns.length === 0) throw unreadable('The file has no columns.');
  addWarnings(table, new Set(header.names.filter((_, j) => roles[j] === 'id')));
  return table;
}

/** An unnamed first column holds row names, which are dropped only if they just count the rows. */
function addUnnamed(table: Table, column: Column, position: number, taken: Set<string>): void {
  const counts =
    column.kind === 'number' &&
    [0, 1].some((from) => column.values.every((value, row) => value === from + row));
  if (position === 0 && counts) return void table.notes?.push('row numbers dropped');
  let name = position === 0 ? 'row.names' : `V${position + 1}`;
  while (taken.has(name)) name += '_';
  if (position === 0) {
    table.columns.push(asText(name, column.kind === 'text' ? column : numbersAsLevels(column.values)));
    return void table.notes?.push(`row names kept as column ${show(name)}`);
  }
  table.columns.push({ ...column, name });
  table.warnings?.push({
    code: 'unnamed-column',
    message: `Column ${position + 1} has values but no name; it is called ${show(name)}.`,
  });
}

function addWarnings(table: Table, ids: Set<string>): void {
  const last = table.rowCount - 1;
  for (const column of table.columns)
    if (!ids.has(column.name)) table.warnings?.push(...likelyMissingWarnings(column));
  const label = valueAt(table.columns[0], last);
  if (typeof label === 'string' && /^(grand )?(totals?|sum|mean|average):?$/i.test(label)) {
    const message = `The last row (${rowPlace(table, last)}) is labelled ${show(label)}. If it sums up the others, remove it.`;
    table.warnings?.push({ code: 'summary-row', message });
  }
}
