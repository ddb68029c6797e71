import Papa from 'papaparse';
import { MOST_COLUMNS } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { show, withCommas } from '../runtime/words.js';
import { type Text, decodePieces } from './decode.js';
import { type Batch, type Grid, isBlank } from './grid.js';
import { MOST_LINE_CHARACTERS, tooLarge, unreadable } from './limits.js';
import { isNumeric } from './numbers.js';
import { PlainLines } from './plain-lines.js';

// A comma comes last, since it may be a decimal mark among the others.
const DELIMITERS = ['\t', ';', '|', ','];
// The first run is short, since the search for the header splits all of it.
const RUN_BYTES = { first: 1 << 14, later: 1 << 16 };
// It has no UTF-8.
const HALF_CHARACTER = /\p{Surrogate}/u;
const SAMPLE_LINES = 200;
const SAMPLE_CHARACTERS = 100_000;

/** The text in runs of whole lines that end in \n, whichever line ending it had. The last run has no \n. */
export function* wholeLines(text: Pick<Text, 'pieces'>): Generator<string> {
  let rest = '';
  let afterReturn = false;
  for (let piece of text.pieces()) {
    if (piece === '') continue;
    if (piece.includes('\0'))
      throw unreadable('This is a binary file, not a table in a format that Lacuna reads. Export it as CSV.');
    const skip = afterReturn && piece.startsWith('\n') ? 1 : 0;
    afterReturn = piece.endsWith('\r');
    piece = piece.slice(skip).replace(/\r\n?/g, '\n');
    const end = piece.lastIndexOf('\n') + 1;
    if (end > 0) yield rest + piece.slice(0, end);
    rest = end > 0 ? piece.slice(end) : rest + piece;
    if (rest.length > MOST_LINE_CHARACTERS) throw tooLarge('A line', MOST_LINE_CHARACTERS, 'characters');
  }
  // DOS programs end a file with Ctrl-Z.
  yield rest.endsWith('\x1a') ? rest.slice(0, -1) : rest;
}

function parse(text: string, delimiter: string) {
  return Papa.parse<string[]>(text, { delimiter, newline: '\n' });
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Split into strings only for a reader that asks for its rows. */
function plainBatch(cells: PlainLines, firstLine: number, size: number): Batch {
  let rows: string[][] | undefined;
  let lines: number[] | undefined;
  return {
    plain: { cells, firstLine, share: cells.bytes.length / size },
    get rows() {
      return (rows ??= Array.from({ length: cells.count }, (_, line) => cells.row(line)));
    },
    get lines() {
      return (lines ??= Array.from({ length: cells.count }, (_, line) => firstLine + line));
    },
  };
}

/** As `wholeLines`, but with each run offered to `split` as bytes. */
function* runsOf(
  text: Text,
  split: (bytes: Uint8Array) => PlainLines | undefined,
): Generator<string | PlainLines> {
  const decoded = (bytes: Uint8Array) => wholeLines({ pieces: () => decodePieces(bytes, 'utf-8') });
  let rest = text.utf8;
  for (let most = RUN_BYTES.first; rest; most = RUN_BYTES.later) {
    const bytes = rest.subarray(0, rest.lastIndexOf(10, most) + 1);
    if (bytes.length === 0) break;
    yield split(bytes) ?? [...decoded(bytes)].join('');
    rest = rest.subarray(bytes.length);
  }
  for (const run of rest ? decoded(rest) : wholeLines(text))
    yield (run.endsWith('\n') && !HALF_CHARACTER.test(run) && split(new TextEncoder().encode(run))) || run;
}

function* batchesOf(text: Text, delimiter: string, skip: number): Generator<Batch> {
  let line = 1;
  let pending = '';
  let retryAt = 0;
  const plain = new PlainLines(delimiter);
  const split = (bytes: Uint8Array) =>
    pending === '' && line > skip && plain.take(bytes) ? plain : undefined;
  for (let run of runsOf(text, split)) {
    if (typeof run !== 'string') {
      yield plainBatch(run, line, text.size);
      line += run.count;
      continue;
    }
    const last = !run.endsWith('\n');
    for (; line <= skip && run !== ''; line++) run = run.slice(run.indexOf('\n') + 1 || run.length);
    pending += run;
    if (pending.length < retryAt && !last) continue;
    const { data: rows, errors } = parse(pending, delimiter);
    if (errors.length > 0) {
      // A quoted cell may go on in the next run.
      retryAt = 2 * pending.length;
      if (errors[0].code === 'MissingQuotes' && !last && pending.length < MOST_LINE_CHARACTERS) continue;
      const place = withCommas(line + countLines(pending.slice(0, errors[0].index)));
      throw unreadable(
        `A quoted cell that starts on line ${place} is not properly closed. Close it, and double any quote inside it.`,
      );
    }
    if (pending.endsWith('\n')) rows.pop();
    const spansLines = countLines(pending) > rows.length - (last ? 1 : 0);
    const lines = rows.map((row) => {
      const first = line;
      line += 1 + (spansLines ? countLines(row.join('')) : 0);
      return first;
    });
    yield { rows, lines };
    [pending, retryAt] = ['', 0];
  }
}

/**
 * The right delimiter splits most lines into the same number of cells, and leaves few cells that still hold a
 * delimiter. Lines that split at all count too, so that a ragged file is recognised, and then named as ragged.
 */
function scoreDelimiter(sample: string, delimiter: string): number {
  const rows = parse(sample, delimiter).data.filter((row) => !row.every(isBlank));
  const split = rows.filter(({ length }) => length > 1);
  if (split.length === 0 || (2 * split.length < rows.length && rows[rows.length - 1].length === 1)) return 0;
  const widths = new Map<number, number>();
  for (const { length } of split) widths.set(length, (widths.get(length) ?? 0) + 1);
  const cells = split.flatMap((row) => row.slice(0, 100));
  const clean = cells.filter((cell) => !/[\t;|,]/.test(cell) || isNumeric(cell.trim()));
  return (2 * Math.max(...widths.values()) + split.length) / rows.length + clean.length / cells.length;
}

/** Before a line is split into millions of cells. */
function checkWidth(line: string, delimiter: string): void {
  let cells = 1;
  for (let at = 0, quoted = false; line.length >= MOST_COLUMNS && at < line.length; at++) {
    if (line[at] === '"') quoted = !quoted;
    else if (line[at] === delimiter && !quoted) cells++;
  }
  checkCells(1, cells);
}

function guessDelimiter(lines: string[]): string | undefined {
  const scores = DELIMITERS.map((delimiter) => scoreDelimiter(lines.join('\n'), delimiter));
  return Math.max(...scores) > 0 ? DELIMITERS[scores.indexOf(Math.max(...scores))] : undefined;
}

export function delimitedGrid(text: Text, options: { delimiter?: string; skip?: number }): Grid {
  const top: string[] = [];
  const wanted = 1 + SAMPLE_LINES + (options.skip ?? 0);
  let size = 0;
  for (const run of wholeLines(text)) {
    for (const line of run.replace(/\n$/, '').split('\n', wanted - top.length)) top.push(line);
    if (top.length >= wanted || (size += run.length) > MOST_LINE_CHARACTERS) break;
  }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(top[0])) {
    throw unreadable(
      'This is an HTML or XML document. Open it in a spreadsheet program and save it as .xlsx or CSV.',
    );
  }
  // Excel's way of declaring the delimiter.
  const declared = /^"?sep=([^"])"?\s*$/i.exec(top[0])?.[1];
  const skip = Math.max(options.skip ?? 0, declared ? 1 : 0);
  const delimiter =
    options.delimiter ??
    declared ??
    guessDelimiter(top.slice(skip, skip + SAMPLE_LINES).map((line) => line.slice(0, SAMPLE_CHARACTERS))) ??
    ',';
  for (const line of top.slice(skip)) checkWidth(line, delimiter);
  return {
    batches: () => batchesOf(text, delimiter, skip),
    hasLines: true,
    sparse: false,
    pointByDefault: delimiter === ',',
    startsQuoted: (line) => top[line - 1]?.startsWith('"') ?? false,
    notes: [...text.notes, ...(delimiter === ',' ? [] : [`delimiter ${show(delimiter)}`])],
    warnings: text.warnings,
  };
}
