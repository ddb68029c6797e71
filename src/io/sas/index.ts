// SAS data sets, .sas7bdat. SAS publishes no description; this follows that of Shotwell and Cummins.
import { sumOf } from '../../data/sum.js';
import { checkCells } from '../../data/to-table.js';
import type { Warning } from '../../runtime/errors.js';
import { counted, withCommas } from '../../runtime/words.js';
import { Cursor } from '../declared/cursor.js';
import { type DataFile, type Declared, unsupported } from '../declared/data-file.js';
import { type Field, Records } from '../declared/records.js';
import { sasTimeScale, timeAsNumberWarnings } from '../declared/sas-formats.js';
import { textDecoder } from '../declared/text.js';
import { checkExpansion } from '../limits.js';
import type { ReadOptions } from '../options.js';
import type { Rounding } from '../short-floats.js';
import { SasDescription } from './description.js';
import { type FileHeader, STORED, plainRowsOf, readHeader, subheadersOf } from './pages.js';
import { unpackPatterns, unpackRuns } from './unpack.js';

/** A double of which the `width` most significant bytes are kept. Every kind of missing value is a NaN. */
function doubleReader(width: number, little: boolean): (view: DataView, at: number) => number {
  if (width === 8) return (view, at) => view.getFloat64(at, little);
  const padded = new DataView(new ArrayBuffer(8));
  return (view, at) => {
    for (let byte = 0; byte < width; byte++)
      padded.setUint8(byte + (little ? 8 - width : 0), view.getUint8(at + byte));
    return padded.getFloat64(0, little);
  };
}

function truncation(width: number): Rounding {
  const [view, read] = [new DataView(new ArrayBuffer(8)), doubleReader(width, false)];
  return (value) => {
    view.setFloat64(0, value);
    return read(view, 0);
  };
}

interface Stretch {
  bytes: Uint8Array;
  rows: number;
  compressed: boolean;
}

/** The rows that are not deleted, in their order. On its way it fills in the `description`. */
function stretchesOf(file: Cursor, header: FileHeader, description: SasDescription): Stretch[] {
  const stretches: Stretch[] = [];
  let passed = 0;
  for (const page of header.pages) {
    for (const subheader of subheadersOf(page, header)) {
      const { bytes, stored } = subheader;
      if (stored === STORED.plain && description.add(subheader)) continue;
      if (!Object.values(STORED).includes(stored))
        throw unsupported(
          'a SAS data set whose rows were moved by changes in place',
          'Copy it in a data step',
        );
      if (stored !== STORED.deleted)
        stretches.push({ bytes, rows: 1, compressed: stored === STORED.compressed });
      passed++;
    }
    const { rowLength, rowCount, mostMixed } = description;
    const most = Math.max(0, Math.min(mostMixed, rowCount - passed));
    const { rows, bytes, deleted } = plainRowsOf(page, header, rowLength, most);
    passed += rows;
    if (rows > 0 && !deleted) stretches.push({ bytes, rows, compressed: false });
    for (let row = 0; deleted && row < rows; row++) {
      const isDeleted = deleted[row >> 3] & (128 >> (row & 7));
      const cells = bytes.subarray(row * rowLength, (row + 1) * rowLength);
      if (!isDeleted) stretches.push({ bytes: cells, rows: 1, compressed: false });
    }
    checkCells(passed, 1);
  }
  const { rowCount } = description;
  if (passed !== rowCount)
    throw file.damaged(`it has ${counted(passed, 'row')} of the ${withCommas(rowCount)} that it declares`);
  return stretches;
}

export function readSas(bytes: Uint8Array, options: ReadOptions): DataFile {
  const file = new Cursor(bytes, 'SAS');
  const header = readHeader(file);
  const description = new SasDescription(file, header.word);
  const stretches = stretchesOf(file, header, description);
  const warnings: Warning[] = [];
  const decode = textDecoder(options.encoding, header.encoding, warnings);
  const described = description.columns(decode);
  const { rowLength, compression } = description;
  const rowCount = sumOf(stretches.map(({ rows }) => rows));
  checkExpansion(bytes.length, rowCount * Math.max(rowLength, described.length));

  const fields = described.map(({ offset, width, isText }): Field =>
    isText
      ? { offset, text: (row, at) => decode(row, at, at + width) }
      : { offset, number: doubleReader(width, file.little) },
  );
  const records = new Records(fields, rowCount, rowLength);
  const unpack = compression === 'SASYZCR2' ? unpackPatterns : unpackRuns;
  for (const { bytes: stretch, rows, compressed } of stretches) {
    if (rows > 1) {
      records.flush();
      records.add(stretch);
    } else if (!compressed || stretch.length === rowLength) records.nextRow().set(stretch);
    else if (!unpack(stretch, records.nextRow())) throw file.damaged('a row cannot be unpacked');
  }
  records.flush();
  const deleted = description.rowCount - rowCount;
  const columns = described.map(({ name, label, format, width }, j): Declared => ({
    name,
    label,
    cells: records.cells[j],
    time: sasTimeScale(format),
    rounding: width < 8 ? truncation(width) : undefined,
  }));
  return {
    format: 'SAS',
    rowCount,
    columns,
    notes: deleted > 0 ? [`${counted(deleted, 'deleted row')} skipped`] : [],
    warnings: [...warnings, ...timeAsNumberWarnings(described)],
  };
}
