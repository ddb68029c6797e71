// Most files are ASCII without quotes. Their lines are read as bytes, with no string for a cell that is a number.
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const DELETE = 127;
// V8 joins strings up to this length without a rope.
const SHORT_CELL = 12;

/** Cells are numbered through all the lines. */
export class PlainLines {
  private whole: string | undefined;

  constructor(
    readonly bytes: Uint8Array,
    /** Where each cell begins, and last the end of the bytes. */
    private readonly starts: Int32Array,
    /** Each line's first cell, and last their number. */
    readonly firstCells: Int32Array,
  ) {}

  get count(): number {
    return this.firstCells.length - 1;
  }

  startOf(cell: number): number {
    return this.starts[cell];
  }

  endOf(cell: number): number {
    const end = this.starts[cell + 1] - 1;
    return end > 0 && this.bytes[end - 1] === RETURN ? end - 1 : end;
  }

  textOf(cell: number): string {
    const [from, to] = [this.startOf(cell), this.endOf(cell)];
    if (to - from > SHORT_CELL) return (this.whole ??= new TextDecoder().decode(this.bytes)).slice(from, to);
    let text = '';
    for (let at = from; at < to; at++) text += String.fromCharCode(this.bytes[at]);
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
    const { firstCells, starts, bytes, count } = this;
    for (let line = from; line < count; line++) {
      const end = firstCells[line + 1];
      let cell = firstCells[line];
      if (end - cell !== cells) return line - from;
      while (cell < end && !(starts[cell + 1] - starts[cell] > 1 && bytes[starts[cell]] > SPACE)) cell++;
      if (cell === end) return line - from;
    }
    return count - from;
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

/** Returns the number of lines, or −1 at anything that needs the general parser. */
function findCells(codes: Int8Array, separator: number, starts: Int32Array, firstCells: Int32Array): number {
  let cells = 0;
  let lines = 0;
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at];
    if (code === separator) starts[++cells] = at + 1;
    // Read as signed, whatever is not ASCII lies below the quote too.
    else if (code > QUOTE) continue;
    else if (code === LINE_FEED) {
      starts[++cells] = at + 1;
      firstCells[++lines] = cells;
    } else if (code <= 0 || code === QUOTE || (code === RETURN && codes[at + 1] !== LINE_FEED)) return -1;
  }
  return lines;
}

/** Gives what splits bytes that end in a line feed, if they are plain. */
export function plainSplitter(delimiter: string): (bytes: Uint8Array) => PlainLines | undefined {
  const separator = delimiter.charCodeAt(0);
  let [starts, firstCells] = [new Int32Array(), new Int32Array()];
  return (bytes) => {
    if (delimiter.length > 1 || separator >= DELETE) return undefined;
    if (starts.length <= bytes.length)
      [starts, firstCells] = [0, 1].map(() => new Int32Array(2 * bytes.length));
    const count = findCells(
      new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length),
      separator,
      starts,
      firstCells,
    );
    return count < 0
      ? undefined
      : new PlainLines(bytes, starts.slice(0, firstCells[count] + 1), firstCells.slice(0, count + 1));
  };
}
