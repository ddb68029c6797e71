// SAS transport files, .xpt, of versions 5 and 8, as SAS's technical paper TS-140 and its sequel describe them.
import { checkCells } from '../../data/to-table.js';
import type { Warning } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { Cursor } from '../declared/cursor.js';
import type { DataFile, Declared } from '../declared/data-file.js';
import { type Field, Records } from '../declared/records.js';
import { sasTimeScale, timeAsNumberWarnings } from '../declared/sas-formats.js';
import { type Decode, textDecoder } from '../declared/text.js';
import type { ReadOptions } from '../options.js';
import { namedSheet, otherSheetsWarning } from '../sheets.js';
import type { Rounding } from '../short-floats.js';
import { startsWith, withoutLineEnd } from '../sniff.js';

const CARD = 80;
const HEADER = 'HEADER RECORD*******';
const SPACE = 32;

const DIGITS = 268_435_456 * 268_435_456;
// 16^(e − 64) / 2^56, by exact steps.
const SCALES = new Float64Array(128).fill(1 / DIGITS);
for (let e = 65; e < 128; e++) SCALES[e] = 16 * SCALES[e - 1];
for (let e = 63; e >= 0; e--) SCALES[e] = SCALES[e + 1] / 16;

/** IBM's hexadecimal floats, of which the first `width` bytes are kept. A dot, an underscore or a capital before zeros is missing. */
function ibmReader(width: number): (view: DataView, at: number) => number {
  const padded = new DataView(new ArrayBuffer(8));
  const read = (view: DataView, at: number) => {
    const high = view.getUint32(at);
    const [first, digits] = [high >>> 24, (high & 0xffffff) * 4_294_967_296 + view.getUint32(at + 4)];
    if (digits === 0) return first === 46 || first === 95 || (first >= 65 && first <= 90) ? NaN : 0;
    return (first > 127 ? -digits : digits) * SCALES[first & 127];
  };
  if (width === 8) return read;
  return (view, at) => {
    for (let byte = 0; byte < width; byte++) padded.setUint8(byte, view.getUint8(at + byte));
    return read(padded, 0);
  };
}

/** Drops the digits that do not fit in `width` bytes. */
function ibmTruncation(width: number): Rounding {
  // The last digit that is kept is worth that of a whole float whose exponent is two higher for each byte dropped.
  return (value) => {
    const exponent = SCALES.findIndex((scale) => Math.abs(value) / scale < DIGITS);
    const unit = SCALES[exponent + 2 * (8 - width)];
    return Math.trunc(value / unit) * unit;
  };
}

/** The digits of a header card of this kind. */
function headerOf(file: Cursor, kind: string): string {
  const from = file.at;
  file.expect(HEADER + kind);
  return file.seek(from).ascii(CARD).slice(48);
}

interface Described {
  name: string;
  label: string;
  format: string;
  width: number;
  isText: boolean;
}

function readVariables(file: Cursor, size: number, long: boolean, decode: Decode): Described[] {
  const count = Number(headerOf(file, 'NAM').slice(0, 10));
  if (!(Number.isInteger(count) && count > 0 && size >= 136)) throw file.damaged('it declares no variables');
  checkCells(0, count);
  const variables = Array.from({ length: count }, (): Described => {
    const fields = file.within(file.take(size));
    const [type, width] = [fields.unsigned(2), fields.skip(2).unsigned(2)];
    const [name, label, format] = [8, 40, 8].map((length, at) =>
      decode(fields.skip(at === 0 ? 2 : 0).take(length)),
    );
    if (type === 1 ? width < 2 || width > 8 : type !== 2 || width === 0)
      throw file.damaged('a variable is declared wrongly');
    const longName = long && decode(fields.seek(88).take(32));
    return { name: longName || name, label, format, width, isText: type === 2 };
  });
  file.skip((CARD - (file.at % CARD)) % CARD);
  // Labels and formats that are too long for their fields.
  for (const [kind, parts] of [
    ['LABELV8', 2],
    ['LABELV9', 4],
  ] as const) {
    if (!startsWith(file.bytes, HEADER + kind, file.at)) continue;
    for (let left = parseInt(headerOf(file, kind)); left > 0; left--) {
      const variable = variables.at(file.unsigned(2) - 1) ?? {};
      const texts = Array.from({ length: parts }, () => file.unsigned(2)).map((length) =>
        decode(file.take(length)),
      );
      Object.assign(variable, { label: texts[1] }, texts[2] && { format: texts[2] });
    }
    file.skip((CARD - (file.at % CARD)) % CARD);
  }
  return variables;
}

/** Each data set of the library, from its first card. */
function membersOf(file: Cursor, decode: Decode): { name: string; cursor: Cursor }[] {
  const starts: number[] = [];
  for (let at = 3 * CARD; at < file.bytes.length; at += CARD)
    if (
      file.bytes[at] === 72 &&
      startsWith(file.bytes, `${HEADER}MEMB`, at) &&
      startsWith(file.bytes, `${HEADER}DSC`, at + CARD)
    )
      starts.push(at);
  return starts.map((from, at) => {
    const cursor = file.within(file.bytes.subarray(from, starts.at(at + 1)));
    const long = startsWith(cursor.bytes, `${HEADER}MEMBV8`);
    const descriptor = file.within(cursor.bytes).seek(2 * CARD + 8);
    return { name: decode(descriptor.take(long ? 32 : 8)), cursor };
  });
}

/** The last card is filled up with spaces, which may look like rows. */
function countRows(data: Cursor, rowLength: number): number {
  const { bytes } = data;
  const isBlank = (from: number) => bytes.subarray(from).every((byte) => byte === SPACE);
  let rows = Math.floor(bytes.length / rowLength);
  const rest = bytes.subarray(rows * rowLength);
  if (rest.length >= CARD || !(isBlank(rows * rowLength) || rest.every((byte) => byte === 0)))
    throw data.damaged('it ends within a row');
  while (rows > 0 && bytes.length - (rows - 1) * rowLength < CARD && isBlank((rows - 1) * rowLength)) rows--;
  return rows;
}

export function readTransport(contents: Uint8Array, options: ReadOptions): DataFile {
  const bytes = contents.length % CARD === 0 ? contents : withoutLineEnd(contents, contents.length % CARD);
  const library = Object.assign(new Cursor(bytes, 'SAS transport'), { little: false });
  const warnings: Warning[] = [];
  const decode = textDecoder(options.encoding, undefined, warnings);
  const members = membersOf(library, decode);
  if (bytes.length % CARD !== 0 || members.length === 0)
    throw library.damaged('it does not end with a whole record');
  const member = options.sheet === undefined ? members[0] : namedSheet(members, options.sheet);
  const file = member.cursor;
  const size = Number(headerOf(file, 'MEMB').slice(26, 30));
  const long = startsWith(file.bytes, `${HEADER}MEMBV8`);
  const variables = readVariables(file.skip(3 * CARD), size, long, decode);
  // Version 8 may give the number of rows here.
  const declared = Number(headerOf(file, 'OBS').slice(0, 15)) || 0;

  let rowLength = 0;
  const fields = variables.map(({ width, isText }): Field => {
    const offset = rowLength;
    rowLength += width;
    return isText
      ? { offset, text: (row, at) => decode(row, at, at + width) }
      : { offset, number: ibmReader(width) };
  });
  const found = countRows(file.within(file.bytes.subarray(file.at)), rowLength);
  const rowCount = Math.max(found, declared);
  const data = file.take(rowCount * rowLength);
  const records = new Records(fields, rowCount, rowLength);
  records.add(data);
  const columns = variables.map(({ name, label, format, width }, j): Declared => ({
    name,
    label,
    cells: records.cells[j],
    time: sasTimeScale(format),
    rounding: width < 8 ? ibmTruncation(width) : undefined,
  }));
  const others = options.sheet === undefined ? members.slice(1).map(({ name }) => name) : [];
  return {
    format: 'SAS transport',
    rowCount,
    columns,
    notes: members.length > 1 ? [`data set ${show(member.name)}`] : [],
    warnings: [...otherSheetsWarning(member.name, others), ...warnings, ...timeAsNumberWarnings(variables)],
  };
}
