// Gathers the rows below the header into columns, without keeping a string per cell.
import { sumOf } from '../data/sum.js';
import { LevelCoder } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { LacunaError } from '../runtime/errors.js';
import { counted, withCommas } from '../runtime/words.js';
import { type Grid, type PlainLines, type RawCell, cleanText, isBlank } from './grid.js';
import type { Header } from './header.js';
import type { MissingCodes } from './missing-codes.js';
import { PlainNumbers } from './numbers.js';

const LONGEST_PIECE = 1 << 16;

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

  private extend(): void {
    this.full.push(this.values);
    this.values = new this.type(Math.min(LONGEST_PIECE, 2 * this.length));
    this.length = 0;
  }

  finish(): Values {
    if (this.full.length === 0) return this.values.subarray(0, this.length) as Values;
    const pieces = [...this.full, this.values.subarray(0, this.length)];
    const all = new this.type(sumOf(pieces.map(({ length }) => length)));
    pieces.reduce((at, piece) => (all.set(piece, at), at + piece.length), 0);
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
  private count = 0;
  private anyNumber = false;
  private latest = '';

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
    this.latest = typeof cell === 'string' ? cell : '';
    if (this.values) this.addNumber(this.values, cell);
    if (this.codes) this.codes.push(this.coder.code(typeof cell === 'number' ? cell : this.textOf(cell)));
    this.count++;
  }

  /** The same for a cell within a text. A number, as most are, needs no string of its own. */
  addPart(text: string, from: number, to: number): void {
    const { values, codes, latest } = this;
    if (codes) {
      // The visits of one subject repeat its id.
      const repeats = to - from === latest.length && to > from && text.startsWith(latest, from);
      if (!repeats) return this.add(text.slice(from, to));
      this.count++;
      return codes.repeatLast();
    }
    const value = values ? this.plain.read(text, from, to) : NaN;
    if (!values || Number.isNaN(value)) return this.add(text.slice(from, to));
    this.blank = false;
    this.anyNumber = true;
    values.push(this.missing?.coversNumber(value) ? NaN : value);
    this.count++;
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
    if (!Number.isNaN(value)) {
      this.anyNumber = true;
      return values.push(this.missing?.coversNumber(value) ? NaN : value);
    }
    this.values = undefined;
    this.spoiled = this.anyNumber;
    if (this.spoiled) return;
    this.codes = new Growing(Int32Array);
    for (let row = 0; row < this.count; row++) this.codes.push(-1);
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
  /** A line with a cell for each column, and plainly not blank, is read where it stands. */
  const addPlain = ({ text, delimiter, firstLine }: PlainLines) => {
    const separator = delimiter.charCodeAt(0);
    const ends = new Int32Array(collectors.length);
    for (let from = 0, line = firstLine; from < text.length; line++) {
      let to = from;
      let cells = 0;
      let filled = false;
      for (let code = text.charCodeAt(to); code !== 10; code = text.charCodeAt(++to)) {
        if (code === separator) ends[cells++] = to;
        else if (code > 32 && code < 127) filled = true;
      }
      ends[cells++] = to;
      if (filled && cells === ends.length && line > header.line) {
        checkCells(++count, cells);
        for (let j = 0; j < cells; j++) collectors[j]?.addPart(text, j > 0 ? ends[j - 1] + 1 : from, ends[j]);
        lines.push(line);
      } else addRow(text.slice(from, to).split(delimiter), line);
      from = to + 1;
    }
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
