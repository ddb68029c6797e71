// Gathers the rows below the header into columns, without keeping a string per cell.
import { LevelCoder, MOST_CELLS } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { LacunaError, invalidData } from '../runtime/errors.js';
import { counted, withCommas } from '../runtime/words.js';
import { type Batch, type Grid, type RawCell, cleanText, isBlank } from './grid.js';
import { Growing } from './growing.js';
import type { Header } from './header.js';
import type { MissingCodes } from './missing-codes.js';
import { PlainNumbers } from './numbers.js';
import type { PlainLines } from './plain-lines.js';

// Over the number of rows that the first lines suggest.
const SPARE = 1.1;
// By the hash of a cell's text: the last cell that had it, and that cell's code.
const recentCells = new Int32Array(256);
const recentCodes = new Int32Array(256);

/**
 * Holds a column as numbers while all its cells are plain ones, and otherwise as distinct texts. One that turns
 * out to need the text of numbers that it has already read is `spoiled`, and is read again.
 */
export class Collector {
  readonly plain: PlainNumbers;
  readonly coder = new LevelCoder();
  values: Growing<Float64Array> | undefined;
  codes: Growing<Int32Array> | undefined;
  spoiled = false;
  private anyText = false;
  private anyNumber = false;

  /** Without `missing` it holds ids, of which only an empty cell is missing. */
  constructor(
    readonly missing: MissingCodes | undefined,
    asText: boolean,
  ) {
    this.plain = new PlainNumbers(!missing);
    if (asText) this.codes = new Growing(Int32Array);
    else this.values = new Growing(Float64Array);
  }

  /** Whether no cell had anything in it, not even a missing code. */
  get blank(): boolean {
    return !this.anyNumber && !this.anyText;
  }

  add(cell: RawCell): void {
    if (this.spoiled) return;
    this.anyText ||= !isBlank(cell);
    if (this.values) this.addNumber(this.values, cell);
    if (this.codes) this.codes.push(this.coder.code(typeof cell === 'number' ? cell : this.textOf(cell)));
  }

  /** The same for `count` cells from `first` on, `step` apart. */
  addCells(cells: PlainLines, first: number, count: number, step: number): void {
    const numbers = this.values?.append(count, (room) => this.readNumbers(cells, first, step, room)) ?? 0;
    // Levels and ids repeat, so a cell is first compared with the last one that had its hash.
    recentCells.fill(-1);
    for (let at = numbers, cell = first + at * step; at < count && !this.spoiled; at++, cell += step) {
      const hash = cells.hash(cell);
      if (this.codes && recentCells[hash] >= 0 && cells.areEqual(cell, recentCells[hash])) {
        this.codes.push(recentCodes[hash]);
        continue;
      }
      this.add(cells.textOf(cell));
      if (!this.codes) continue;
      recentCells[hash] = cell;
      recentCodes[hash] = this.codes.last;
    }
  }

  /** Up to the first cell that is text. */
  private readNumbers(cells: PlainLines, first: number, step: number, out: Float64Array): number {
    let at = 0;
    while (at < out.length) {
      const end = cells.copyNumbers(first, step, this.plain.known, out, at);
      this.anyNumber ||= end > at;
      at = end;
      const value = at < out.length ? this.numberIn(cells.textOf(first + at * step)) : undefined;
      if (value === undefined) break;
      out[at++] = value;
    }
    this.missing?.blankOut(out.subarray(0, at));
    return at;
  }

  /** NaN for a gap, and undefined for text. */
  private numberIn(cell: RawCell): number | undefined {
    let value = typeof cell === 'number' ? cell + 0 : this.plain.read(cell);
    if (Number.isNaN(value)) {
      this.anyText ||= !isBlank(cell);
      const text = this.textOf(cell as string);
      if (text === null) return NaN;
      value = this.plain.read(text);
    }
    if (Number.isNaN(value)) return undefined;
    this.anyNumber = true;
    return value;
  }

  private textOf(cell: string): string | null {
    const text = cleanText(cell);
    return text === '' || this.missing?.coversText(text) ? null : text;
  }

  private addNumber(values: Growing<Float64Array>, cell: RawCell): void {
    const value = this.numberIn(cell);
    if (value !== undefined) return values.push(this.missing?.coversNumber(value) ? NaN : value);
    this.values = undefined;
    this.spoiled = this.anyNumber;
    if (this.spoiled) return;
    this.codes = new Growing(Int32Array);
    for (let left = values.finish().length; left > 0; left--) this.codes.push(-1);
  }
}

function countUp(out: Int32Array, first: number): number {
  for (let at = 0; at < out.length; at++) out[at] = first + at;
  return out.length;
}

/** Feeds each collector its column. `beyond` may supply one for a column that a sparse grid has past its header. */
export function collect(
  grid: Grid,
  header: Header,
  collectors: (Collector | undefined)[],
  beyond: () => Collector,
): { lines: Int32Array; emptyRows: number } {
  const needed = header.names.findLastIndex((name) => name !== '') + 1;
  const lines = new Growing(Int32Array);
  let count = 0;
  let emptyRows = 0;
  const addRow = (row: RawCell[], line: number) => {
    if (line <= header.line) return;
    if (!grid.names && row.every(isBlank)) return void emptyRows++;
    const width =
      row.length > collectors.length ? row.findLastIndex((cell) => !isBlank(cell)) + 1 : row.length;
    const fits = row.length >= needed && (row.length <= collectors.length || width <= needed);
    if (!grid.sparse && !fits) throw ragged(grid, line, row.length, header.names.length);
    checkCells(count + 1, Math.max(width, collectors.length));
    while (collectors.length < width) {
      const collector = beyond();
      for (let earlier = 0; earlier < count; earlier++) collector.add('');
      collectors.push(collector);
    }
    for (let j = 0; j < collectors.length; j++) collectors[j]?.add(j < row.length ? row[j] : '');
    lines.push(line);
    count++;
  };
  /** Lines with a cell for each column are read where they stand, column by column. */
  const addPlain = ({ cells, firstLine, share }: NonNullable<Batch['plain']>) => {
    const before = count;
    for (let at = 0; at < cells.count; at++) {
      const [from, width] = [at, collectors.length];
      const full = firstLine + at > header.line ? cells.fullLines(from, width) : 0;
      if (full > 0) {
        checkCells((count += full), width);
        lines.append(full, (room) => countUp(room, firstLine + from));
        collectors.forEach((collector, j) =>
          collector?.addCells(cells, cells.firstCells[from] + j, full, width),
        );
      }
      at += full;
      if (at < cells.count) addRow(cells.row(at), firstLine + at);
    }
    if (before > 0) return;
    const expected = Math.floor(Math.min((SPARE * count) / share, MOST_CELLS / collectors.length));
    for (const each of [lines, ...collectors.map((collector) => collector?.values ?? collector?.codes)])
      each?.reserve(expected);
  };
  for (const batch of grid.batches()) {
    if (batch.plain) addPlain(batch.plain);
    else batch.rows.forEach((row, index) => addRow(row, batch.lines[index]));
  }
  return { lines: lines.finish(), emptyRows };
}

function ragged({ hasLines }: Grid, line: number, cells: number, expected: number): LacunaError {
  const remedy =
    cells > expected
      ? 'Put quotes around any cell that contains the delimiter; if the header is further down, set `skip`.'
      : 'Write an empty cell for each missing value, and remove any notes below the table.';
  const place = `${hasLines ? 'Line' : 'Row'} ${withCommas(line)}`;
  return invalidData(
    `${place} has ${counted(cells, 'cell')}, but the header has ${withCommas(expected)}. ${remedy}`,
  );
}
