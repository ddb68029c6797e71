// Gathers the rows below the header into columns, without keeping a string per cell.
import { LevelCoder } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { LacunaError } from '../runtime/errors.js';
import { counted, withCommas } from '../runtime/words.js';
import { type Grid, type RawCell, cleanText, isBlank } from './grid.js';
import type { Header } from './header.js';
import type { MissingCodes } from './missing-codes.js';
import { PlainNumbers } from './numbers.js';

class Growing<Values extends Float64Array | Int32Array> {
  private values: Values;
  private length = 0;

  constructor(private readonly type: new (length: number) => Values) {
    this.values = new type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.type(Math.ceil(1.5 * this.length));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  finish(): Values {
    return this.values.subarray(0, this.length) as Values;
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
  for (const batch of grid.batches()) {
    batch.rows.forEach((row, index) => {
      const line = batch.lines[index];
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
    });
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
