// The pages of a .sas7bdat file. Each may hold subheaders, which describe the data or are compressed rows, and plain rows.
import type { Cursor } from '../declared/cursor.js';
import { codePage } from '../declared/text.js';

export interface FileHeader {
  /** The size of most numbers: 4 or 8 bytes. */
  word: number;
  encoding: string | undefined;
  /** Whether Stat/Transfer wrote it, which may not align its rows. */
  loose: boolean;
  pages: Cursor[];
}

// SAS's numbers for encodings, as Windows code pages. Runs are given by their first.
const ENCODINGS: [first: number, page: number, count?: number][] = [
  [20, 65_001],
  [28, 20_127],
  [29, 28_591, 9],
  [39, 874],
  [40, 28_605],
  [49, 866],
  [51, 874],
  [60, 1250, 9],
  [69, 10_000],
  [118, 950],
  [123, 950],
  [125, 54_936],
  [126, 936],
  [134, 51_932],
  [136, 949],
  [138, 932],
  [140, 51_949],
  [141, 949],
  [205, 54_936],
  [227, 28_604],
  [242, 28_603],
];
const UNSTATED = [0, 204];
const ALIGNED = 0x33;
const LEAST_PAGE = 512;

function encodingOf(code: number): string | undefined {
  const run = ENCODINGS.find(([first, , count = 1]) => code >= first && code < first + count);
  if (run) return codePage(run[1] + code - run[0]);
  return UNSTATED.includes(code) ? undefined : `SAS's encoding ${code}`;
}

export function readHeader(file: Cursor): FileHeader {
  const start = file.take(288);
  const [word, shift] = [start[32] === ALIGNED ? 8 : 4, start[35] === ALIGNED ? 4 : 0];
  file.little = start[37] === 1;
  const length = file.seek(196 + shift).unsigned(4);
  const pageSize = file.unsigned(4);
  const count = file.unsigned(word);
  const loose = /^\d\.0000M0/.test(file.skip(8).ascii(8));
  if (length < start.length || pageSize < LEAST_PAGE || length + count * pageSize > file.bytes.length)
    throw file.damaged('it lacks some of its pages');
  file.seek(length);
  return {
    word,
    encoding: encodingOf(start[70]),
    loose,
    pages: Array.from({ length: count }, () => file.within(file.take(pageSize))),
  };
}

export interface Subheader {
  bytes: Uint8Array;
  /** One of `STORED`. */
  stored: number;
  /** Whether it is of the kind that a row is. */
  mayBeRow: boolean;
}

export const STORED = { plain: 0, stub: 1, compressed: 4, deleted: 5 };
const TYPE = { mask: 0x0f00, data: 0x0100, mixed: 0x0200, index: 0x8000, deletions: 0x80 };

function describe(page: Cursor, { word }: FileHeader) {
  const [type, blocks, count] = [page.seek(4 * word).unsigned(2), page.unsigned(2), page.unsigned(2)];
  const kind = type & TYPE.index ? TYPE.index : type & TYPE.mask;
  const hasSubheaders = kind !== TYPE.index && kind !== TYPE.data;
  return { type, kind, blocks, count: hasSubheaders ? count : 0, first: 4 * word + 8 };
}

export function* subheadersOf(page: Cursor, header: FileHeader): Generator<Subheader> {
  const { word } = header;
  const { count, first } = describe(page, header);
  for (let at = 0; at < count; at++) {
    const offset = page.seek(first + 3 * word * at).unsigned(word);
    const length = page.unsigned(word);
    const stored = page.unsigned(1);
    const kind = page.unsigned(1);
    if (length > 0 && stored !== STORED.stub)
      yield { bytes: page.seek(offset).take(length), stored, mayBeRow: kind === 1 };
  }
}

/** The page's plain rows, of which a page that also has subheaders holds up to `mostMixed`; and a bit for each that is deleted. */
export function plainRowsOf(page: Cursor, header: FileHeader, rowLength: number, mostMixed: number) {
  const { word, loose } = header;
  const { type, kind, blocks, count, first } = describe(page, header);
  const rows = kind === TYPE.data ? blocks : kind === TYPE.mixed ? mostMixed : 0;
  page.seek(first + 3 * word * count);
  if (rows > 0 && page.at % 8 === 4 && (!loose || [0, 0x20202020].includes(page.view.getUint32(page.at))))
    page.skip(4);
  const bytes = page.take(rows * rowLength);
  const end = page.at;
  const deleted =
    rows > 0 && type & TYPE.deletions
      ? page.seek(end + page.seek(3 * word).unsigned(word)).take(Math.ceil(rows / 8))
      : undefined;
  return { rows, bytes, deleted };
}
