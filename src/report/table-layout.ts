// A table set for a page: its footnotes lettered, its columns measured, and in several parts if it is too wide.
import { sumOf } from '../data/sum.js';
import { textWidth } from '../drawing/text-width.js';
import { INDENT, type TextTable, spannerOver } from '../result/text-table.js';
import { LacunaError } from '../runtime/errors.js';

/** In points. The text of a page is as wide as A4 and Letter both allow. */
export const PAGE = { margin: 54, textWidth: 486 };
export const TABLE = { fontSize: 8.5, smallFontSize: 7.5, padding: 3.5, indent: 10 };

// A longer word is broken, and a longer cell wrapped.
const WIDEST = { word: 96, name: 190, cell: 130 };
// Names are not squeezed below this to keep a table in one part.
const LEAST_FOR_NAMES = 104;

export interface SetCell {
  /** With any line breaks. */
  text: string;
  /** The letters of its footnotes, such as "a,c". */
  marks: string;
}

export interface SetRow {
  /** A `variable` is followed by its levels, and should stay on their page. */
  kind: 'plain' | 'variable' | 'level';
  cells: SetCell[];
}

export interface TablePart {
  /** Whether it is set in the small font, to which its padding and indent shrink too. */
  isSmall: boolean;
  /** In points. They add up to the page's `textWidth` or less. */
  widths: number[];
  /** Over all of its columns, with an empty title where there is none. Empty if the table has no spanner. */
  spanners: { title: string; count: number }[];
  head: SetCell[];
  rows: SetRow[];
}

export interface SetTable {
  /** Each repeats the first column. */
  parts: TablePart[];
  footnotes: { mark: string; text: string }[];
  note: string | undefined;
}

export const scaleOf = (isSmall: boolean): number => (isSmall ? TABLE.smallFontSize / TABLE.fontSize : 1);

const letter = (at: number) => String.fromCharCode(97 + (at % 26)).repeat(1 + Math.floor(at / 26));

/** The head and the rows. Footnotes are lettered in the order of reading, and one that marks no cell is left out. */
function markedCells({ head, rows, footnotes = [] }: TextTable) {
  const firstPlace = (at: number[][]) => Math.min(...at.map(([row, column]) => row * head.length + column));
  const used = footnotes
    .filter(({ at }) => at.length > 0)
    .sort((a, b) => firstPlace(a.at) - firstPlace(b.at));
  const cells = [head, ...rows].map((row) =>
    head.map((_, column) => ({ text: row[column] ?? '', marks: '' })),
  );
  used.forEach(({ at }, place) => {
    for (const [row, column] of at) {
      const cell = cells[row + 1][column];
      cell.marks += (cell.marks && ',') + letter(place);
    }
  });
  return { cells, footnotes: used.map(({ text }, place) => ({ mark: letter(place), text })) };
}

function toRows(body: SetCell[][]): SetRow[] {
  const isLevel = (row: number) => body.at(row)?.[0].text.startsWith(INDENT);
  return body.map(([name, ...others], row) =>
    isLevel(row)
      ? { kind: 'level', cells: [{ ...name, text: name.text.slice(INDENT.length) }, ...others] }
      : { kind: isLevel(row + 1) ? 'variable' : 'plain', cells: [name, ...others] },
  );
}

/** What a column needs so that no word is broken, and what it would like so that no cell is wrapped. */
interface Measure {
  least: number;
  best: number;
}

function measure(head: SetCell[], rows: SetRow[], column: number): Measure {
  const widest = (between: RegExp) => {
    const widthOf = ({ text, marks }: SetCell, isBold: boolean) =>
      Math.max(...text.split(between).map((piece) => textWidth(piece + marks, TABLE.fontSize, isBold)));
    const ofRow = ({ kind, cells }: SetRow) =>
      widthOf(cells[column], column === 0 && kind === 'variable') +
      (column === 0 && kind === 'level' ? TABLE.indent : 0);
    return rows.reduce((most, row) => Math.max(most, ofRow(row)), widthOf(head[column], true));
  };
  const word = Math.min(WIDEST.word, widest(/[ \n]/));
  const line = Math.min(column === 0 ? WIDEST.name : WIDEST.cell, widest(/\n/));
  const least = column === 0 ? Math.max(word, Math.min(line, LEAST_FOR_NAMES)) : word;
  const around = 2 * TABLE.padding + 1;
  return { least: least + around, best: line + around };
}

/** The columns of each part, in as few parts as fit, and of about equal width. */
function splitColumns(measures: Measure[], table: TextTable): number[][] {
  const room = PAGE.textWidth - measures[0].least;
  const widthOf = (columns: number[]) => sumOf(columns.map((column) => measures[column].least));
  const others = [...measures.keys()].slice(1);
  // The columns under a spanner stay together if they can.
  const groups = others.flatMap((column): number[][] => {
    const over = spannerOver(table, column);
    const under = over ? others.slice(over.from - 1, over.from - 1 + over.count) : [column];
    if (widthOf(under) > room) return [[column]];
    return column === under[0] ? [under] : [];
  });
  const even = widthOf(others) / Math.ceil(widthOf(others) / room);
  const parts: number[][] = [[]];
  for (const group of groups) {
    const last = parts[parts.length - 1];
    if (widthOf(last) + widthOf(group) > room || widthOf(last) > even) parts.push([...group]);
    else last.push(...group);
  }
  return parts.map((columns) => [0, ...columns]);
}

/** Spare room goes first to the cells that would wrap, and then a little to every column. */
function shareWidth(measures: Measure[]): number[] {
  const least = sumOf(measures.map((each) => each.least));
  const best = sumOf(measures.map((each) => each.best));
  if (best > PAGE.textWidth) {
    const share = (PAGE.textWidth - least) / (best - least);
    return measures.map((each) => each.least + share * (each.best - each.least));
  }
  const spare = Math.min(24, (PAGE.textWidth - best) / measures.length);
  return measures.map((each) => each.best + spare);
}

function spannersOver(columns: number[], table: TextTable): TablePart['spanners'] {
  const over = columns.map((column) => spannerOver(table, column));
  if (!over.some(Boolean)) return [];
  const runs: TablePart['spanners'] = [];
  over.forEach((spanner, at) => {
    if (at > 0 && spanner === over[at - 1]) runs[runs.length - 1].count++;
    else runs.push({ title: spanner?.title ?? '', count: 1 });
  });
  return runs;
}

export function setTable(table: TextTable): SetTable {
  if (table.rows.some(({ length }) => length > table.head.length))
    throw new LacunaError('internal', `The table "${table.name}" has a cell without a heading.`);
  const { cells, footnotes } = markedCells(table);
  const [head, rows] = [cells[0], toRows(cells.slice(1))];
  const usual = head.map((_, column) => measure(head, rows, column));
  const small = usual.map(({ least, best }) => ({
    least: least * scaleOf(true),
    best: best * scaleOf(true),
  }));
  const isSmall = splitColumns(small, table).length < splitColumns(usual, table).length;
  const measures = isSmall ? small : usual;
  const parts = splitColumns(measures, table).map((columns) => ({
    isSmall,
    widths: shareWidth(columns.map((column) => measures[column])),
    spanners: spannersOver(columns, table),
    head: columns.map((column) => head[column]),
    rows: rows.map((row) => ({ ...row, cells: columns.map((column) => row.cells[column]) })),
  }));
  return { parts, footnotes, note: table.note };
}
