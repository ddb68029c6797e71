// In most files no cell holds a quote or a line break. Their lines are read as bytes, with no string for a cell that
// is a number.
import { isUtf8 } from './decode.js';
import { NOT_PLAIN, scanNumber } from './numbers.js';

const LINE_FEED = 10;
const RETURN = 13;
const QUOTE = 34;
const DELETE = 127;
// V8 joins strings up to this length without a rope.
const SHORT_CELL = 12;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** A run of lines, whose cells are numbered through. It holds one run at a time. */
export class PlainLines {
  count = 0;
  bytes: Uint8Array = new Uint8Array();
  private values = new Float64Array();
  private spellings = new Uint8Array();
  /** Each line's first cell, and last their number. */
  firstCells = new Int32Array();
  /** Where each cell begins, and last the end of the bytes. */
  private starts = new Int32Array();
  private ascii = true;
  private whole: string | undefined;

  constructor(private readonly delimiter: string) {}

  /** Takes bytes that end in a line feed, unless they need the general parser. */
  take(bytes: Uint8Array): boolean {
    const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb;
    if (!/^[\t ,;|:]$/.test(this.delimiter) || hasByteOrderMark) return false;
    if (this.starts.length <= bytes.length) {
      const room = Math.ceil(1.1 * bytes.length);
      [this.starts, this.firstCells] = [new Int32Array(room), new Int32Array(room)];
      [this.values, this.spellings] = [new Float64Array(room), new Uint8Array(room)];
    }
    [this.bytes, this.ascii, this.whole] = [bytes, true, undefined];
    this.count = this.findCells(bytes, this.delimiter.charCodeAt(0));
    return this.count > 0 && (this.ascii || isUtf8(bytes));
  }

  /** Gives the number of lines, or 0 at anything that is not plain. */
  private findCells(bytes: Uint8Array, separator: number): number {
    const { starts, firstCells, values, spellings } = this;
    let lines = 0;
    for (let at = 0, cell = 0; at < bytes.length;) {
      const quoted = bytes[at] === QUOTE;
      const stop = quoted ? QUOTE : separator;
      at = scanNumber(bytes, quoted ? at + 1 : at, stop, values, spellings, cell);
      let code = bytes[at];
      if (code !== stop && code !== LINE_FEED && code !== RETURN) {
        spellings[cell] = NOT_PLAIN;
        code = bytes[(at = this.endOfText(bytes, at, stop))];
      }
      if (quoted) code = code === QUOTE ? bytes[++at] : 0;
      if (code === RETURN && bytes[at + 1] === LINE_FEED) code = bytes[++at];
      starts[++cell] = ++at;
      if (code === LINE_FEED) firstCells[++lines] = cell;
      else if (code !== separator) return 0;
    }
    return lines;
  }

  private endOfText(bytes: Uint8Array, from: number, stop: number): number {
    for (let at = from; ; at++) {
      const code = bytes[at];
      if (code === stop || code === QUOTE || code === LINE_FEED || code === RETURN || code === 0) return at;
      if (code > DELETE) this.ascii = false;
    }
  }

  textOf(cell: number): string {
    const { bytes, starts } = this;
    let [from, to] = [starts[cell], starts[cell + 1] - 1];
    if (to > from && bytes[to - 1] === RETURN) to--;
    if (bytes[from] === QUOTE) [from, to] = [from + 1, to - 1];
    if (this.ascii && to - from > SHORT_CELL) return (this.whole ??= decoder.decode(bytes)).slice(from, to);
    let text = '';
    for (let at = from; at < to; at++) {
      if (bytes[at] > DELETE || at - from > SHORT_CELL) return decoder.decode(bytes.subarray(from, to));
      text += String.fromCharCode(bytes[at]);
    }
    return text;
  }

  row(line: number): string[] {
    const cells: string[] = [];
    for (let cell = this.firstCells[line]; cell < this.firstCells[line + 1]; cell++)
      cells.push(this.textOf(cell));
    return cells;
  }

  /** How many lines in a row have this many cells, and plainly are not blank. */
  fullLines(from: number, cells: number): number {
    const { firstCells, count } = this;
    for (let line = from; line < count; line++) {
      const end = firstCells[line + 1];
      let cell = firstCells[line];
      if (end - cell !== cells) return line - from;
      while (cell < end && !this.isFilled(cell)) cell++;
      if (cell === end) return line - from;
    }
    return count - from;
  }

  private isFilled(cell: number): boolean {
    if (this.spellings[cell] !== NOT_PLAIN) return true;
    const from = this.starts[cell];
    const first = this.bytes[this.bytes[from] === QUOTE ? from + 1 : from];
    return this.starts[cell + 1] - from > 1 && first > QUOTE && first < DELETE;
  }

  /** Copies numbers `step` cells apart into `out`, from its place `from` on, while their spellings are `known`. Gives where it stopped. */
  copyNumbers(first: number, step: number, known: number, out: Float64Array, from: number): number {
    const { values, spellings } = this;
    let at = from;
    for (let cell = first + at * step; at < out.length && (spellings[cell] & ~known) === 0; cell += step)
      out[at++] = values[cell];
    return at;
  }

  /** From 0 to 255. */
  hash(cell: number): number {
    const { bytes, starts } = this;
    let hash = 0;
    for (let at = starts[cell]; at < starts[cell + 1] - 1; at++) hash = (31 * hash + bytes[at]) & 255;
    return hash;
  }

  areEqual(cell: number, other: number): boolean {
    const { bytes, starts } = this;
    const from = starts[cell];
    const shift = starts[other] - from;
    const to = starts[cell + 1] - 1;
    if (starts[other + 1] - 1 !== to + shift) return false;
    for (let at = from; at < to; at++) if (bytes[at] !== bytes[at + shift]) return false;
    return true;
  }
}
