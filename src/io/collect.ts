// Gathers the rows below the header into columns, without keeping a string per cell.
import { LevelCoder, MOST_CELLS } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { LacunaError } from '../runtime/errors.js';
import { counted, withCommas } from '../runtime/words.js';
import { type Batch, type Grid, type RawCell, cleanText, isBlank } from './grid.js';
import type { Header } from './header.js';
import { joined } from './join.js';
import type { MissingCodes } from './missing-codes.js';
import { PlainNumbers } from './numbers.js';
import type { PlainLines } from './plain-lines.js';

const LONGEST_PIECE = 1 << 16;
// Over the number of rows that the first lines suggest.
const SPARE = 1.1;

/** Grows by pieces, so that no value is copied more than once. */
class Growing<Values extends Float64Array | Int32Array> {
  private full: Values[] = [];
  private values: Values;
  private length = 0;

  constructor(private readonly type: new (length: number) => Values) {
    this.values = new type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.extend();
    this.values[this.length++] = value;
  }

  repeatLast(): void {
    this.push(this.values[this.length - 1]);
  }

  /** Room for all at once spares the copy at the end, and what stays untouched of it costs nothing. */
  reserve(total: number): void {
    const all = new this.type(total);
    const held = this.finish();
    if (held.length >= total) return;
    all.set(held);
    [this.values, this.length] = [all, held.length];
  }

  private extend(): void {
    this.full.push(this.values);
    this.values = new this.type(Math.min(LONGEST_PIECE, 2 * this.length + 1));
    this.length = 0;
  }

  finish(): Values {
    if (this.full.length === 0 && 2 * this.length >= this.values.length)
      return this.values.subarray(0, this.length) as Values;
    const all = joined(this.type, [...this.full, this.values.subarray(0, this.length)]);
    [this.full, this.values, this.length] = [[], all, all.length];
    return all;
  }
}

/**
 * Holds a column as numbers while all its cells are plain ones, and otherwise as distinct texts. One that turns
 * out to need the text of numbers that it has already read is `spoiled`, and is read again.
 */
export class Collector {
  readonly plain = new PlainNumbers();
  readonly coder = new LevelCoder();
  values: Growing<Float64Array> | undefined;
  codes: Growing<Int32Array> | undefined;
  spoiled = false;
  /** Whether no cell had anything in it, not even a missing code. */
  blank = true;
  private anyNumber = false;

  /** Without `missing`, only an empty cell is missing. */
  constructor(
    readonly missing: MissingCodes | undefined,
    asText: boolean,
  ) {
    if (asText) this.codes = new Growing(Int32Array);
    else this.values = new Growing(Float64Array);
  }

  add(cell: RawCell): void {
    if (this.spoiled) return;
    if (this.blank) this.blank = isBlank(cell);
    if (this.values) this.addNumber(this.values, cell);
    if (this.codes) this.codes.push(this.coder.code(typeof cell === 'number' ? cell : this.textOf(cell)));
  }

  /** The same for the cells from `first` up to `end`, `step` apart. */
  addCells(cells: PlainLines, first: number, end: number, step: number): void {
    for (let cell = first; cell < end && !this.spoiled; cell += step) {
      const { values, codes } = this;
      const value = values ? this.plain.readBytes(cells.bytes, cells.startOf(cell), cells.endOf(cell)) : NaN;
      if (values && !Number.isNaN(value)) this.keep(values, value);
      // The visits of one subject repeat its id.
      else if (codes && cell > first && cells.areEqual(cell, cell - step)) codes.repeatLast();
      else this.add(cells.textOf(cell));
    }
  }

  private keep(values: Growing<Float64Array>, value: number): void {
    this.blank = false;
    this.anyNumber = true;
    values.push(this.missing?.coversNumber(value) ? NaN : value);
  }

  private textOf(cell: string): string | null {
    const text = cleanText(cell);
    return text === '' || this.missing?.coversText(text) ? null : text;
  }

  private addNumber(values: Growing<Float64Array>, cell: RawCell): void {
    let value = typeof cell === 'number' ? cell + 0 : this.plain.read(cell);
    if (Number.isNaN(value)) {
      const text = this.textOf(cell as string);
      if (text === null) return values.push(NaN);
      value = this.plain.read(text);
    }
    if (!Number.isNaN(value)) return this.keep(values, value);
    this.values = undefined;
    this.spoiled = this.anyNumber;
    if (this.spoiled) return;
    this.codes = new Growing(Int32Array);
    for (let left = values.finish().length; left > 0; left--) this.codes.push(-1);
  }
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
      for (; at < cells.count && firstLine + at > header.line && cells.isFull(at, width); at++)
        lines.push(firstLine + at);
      if (at > from) checkCells((count += at - from), width);
      const [first, end] = [cells.firstCells[from], cells.firstCells[at]];
      for (let j = 0; j < width && at > from; j++) collectors[j]?.addCells(cells, first + j, end, width);
      if (at < cells.count) addRow(cells.row(at), firstLine + at);
    }
    if (before > 0) return;
    const expected = Math.floor(Math.min((SPARE * count) / share, MOST_CELLS / collectors.length));
    for (const each of [lines, ...collectors.map((own) => own?.values ?? own?.codes)])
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
      : 'Write an empty cell for each gap, and remove any notes below the table.';
  const place = `${hasLines ? 'Line' : 'Row'} ${withCommas(line)}`;
  return new LacunaError(
    'invalid-data',
    `${place} has ${counted(cells, 'cell')}, but the header has ${withCommas(expected)}. ${remedy}`,
  );
}
