// Rows of one length, gathered into columns.
import { LevelCoder, type Levels } from '../../data/table.js';
import { checkCells } from '../../data/to-table.js';

/** One column's place in a row, and how its value is read from there. Empty text is missing. */
export type Field = { offset: number } & (
  { number: (view: DataView, at: number) => number } | { text: (bytes: Uint8Array, at: number) => string }
);

// Few enough rows that they stay in the cache while each column passes over them.
const BLOCK_BYTES = 1 << 17;

export class Records {
  readonly cells: (Float64Array | Levels)[];
  private readonly coders: LevelCoder[];
  private readonly blockRows: number;
  private pending: Uint8Array | undefined;
  private waiting = 0;
  private count = 0;

  /** The caller has made sure that the file holds `rowCount` rows. */
  constructor(
    private readonly fields: Field[],
    rowCount: number,
    private readonly rowLength: number,
  ) {
    checkCells(rowCount, fields.length);
    this.blockRows = Math.ceil(BLOCK_BYTES / rowLength);
    this.coders = fields.map(() => new LevelCoder());
    this.cells = fields.map((field, j) =>
      'number' in field
        ? new Float64Array(rowCount)
        : { levels: this.coders[j].levels, codes: new Int32Array(rowCount) },
    );
  }

  /** Rows that lie one after another. */
  add(bytes: Uint8Array): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const rows = bytes.length / this.rowLength;
    for (let first = 0; first < rows; first += this.blockRows) {
      const count = Math.min(this.blockRows, rows - first);
      for (let j = 0; j < this.fields.length; j++)
        this.addColumn(j, bytes, view, first * this.rowLength, count);
      this.count += count;
    }
  }

  /** Room for the next row, which the caller unpacks there. */
  nextRow(): Uint8Array {
    if (this.waiting === this.blockRows) this.flush();
    this.pending ??= new Uint8Array(this.blockRows * this.rowLength);
    return this.pending.subarray(this.waiting++ * this.rowLength, this.waiting * this.rowLength);
  }

  /** Adds the rows from `nextRow`. */
  flush(): void {
    if (this.pending) this.add(this.pending.subarray(0, this.waiting * this.rowLength));
    this.waiting = 0;
  }

  private addColumn(j: number, bytes: Uint8Array, view: DataView, from: number, count: number): void {
    const [field, cells, coder, { rowLength }] = [this.fields[j], this.cells[j], this.coders[j], this];
    for (let row = this.count, at = from + field.offset; row < this.count + count; row++, at += rowLength) {
      if ('number' in field) (cells as Float64Array)[row] = field.number(view, at);
      else (cells as Levels).codes[row] = coder.code(field.text(bytes, at) || null);
    }
  }
}
