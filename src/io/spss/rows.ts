// The data of an SPSS file: plain, as byte codes, or as byte codes in blocks of zlib.
import { sumOf } from '../../data/sum.js';
import { checkCells } from '../../data/to-table.js';
import { counted, withCommas } from '../../runtime/words.js';
import type { Cursor } from '../declared/cursor.js';
import { type Field, Records } from '../declared/records.js';
import { inflate } from '../inflate.js';
import { checkExpansion } from '../limits.js';
import type { Dictionary } from './dictionary.js';

// Eight codes come together, and then the values of those that are `raw`. The codes between stand for small whole numbers.
const CODE = { padding: 0, end: 252, raw: 253, spaces: 254, missing: 255 };

async function unzipped(file: Cursor): Promise<Uint8Array> {
  const trailer = file.skip(8).unsigned(8);
  const count = file.seek(trailer).skip(20).int32();
  const blocks: { size: number; packed: Uint8Array }[] = [];
  for (let at = 0; at < count; at++) {
    const [from, size, length] = [file.skip(8).unsigned(8), file.unsigned(4), file.unsigned(4)];
    blocks.push({ size, packed: file.within(file.bytes).seek(from).take(length) });
  }
  const total = sumOf(blocks.map(({ size }) => size));
  checkExpansion(file.bytes.length, total);
  const whole = new Uint8Array(total);
  let filled = 0;
  for (const { size, packed } of blocks) {
    const pieces = await inflate(packed, 'deflate', (length) => length <= size);
    if (!pieces || sumOf(pieces.map(({ length }) => length)) !== size)
      throw file.damaged('a block of it cannot be unpacked');
    for (const piece of pieces) whole.set(piece, (filled += piece.length) - piece.length);
  }
  return whole;
}

function countValues(data: Cursor): number {
  const { bytes } = data;
  let count = 0;
  for (let at = 0, next = 8; at < bytes.length; at = next, next += 8) {
    for (const last = Math.min(at + 8, bytes.length); at < last; at++) {
      if (bytes[at] === CODE.end) return count;
      if (bytes[at] === CODE.raw && (next += 8) > bytes.length) throw data.damaged('it ends within a row');
      if (bytes[at] !== CODE.padding) count++;
    }
  }
  return count;
}

function expand(
  { bytes, little }: Cursor,
  { bias, slots }: Dictionary,
  missing: number,
  rowCount: number,
  records: Records,
): void {
  const values = new Uint8Array(8 * 256).fill(32);
  for (let code = 0; code < 256; code++)
    if (code !== CODE.spaces)
      new DataView(values.buffer).setFloat64(8 * code, code === CODE.missing ? missing : code - bias, little);
  let [at, last, next] = [0, 0, 0];
  for (let count = 0; count < rowCount; count++) {
    const row = records.nextRow();
    for (let to = 0; to < 8 * slots;) {
      if (at === last) next = last = (at = next) + 8;
      const code = bytes[at++];
      if (code === CODE.padding) continue;
      const source = code === CODE.raw ? bytes : values;
      const from = code === CODE.raw ? (next += 8) - 8 : 8 * code;
      for (let byte = 0; byte < 8; byte++) row[to++] = source[from + byte];
    }
  }
  records.flush();
}

/** `missing` is the number that stands for no value. */
export async function readRows(file: Cursor, dictionary: Dictionary, fields: Field[], missing: number) {
  const { compression, slots, rowCount: declared } = dictionary;
  if (![0, 1, 2].includes(compression)) throw file.damaged(`it has the unknown compression ${compression}`);
  if (declared > 0) checkCells(declared, fields.length);
  const data = file.within(compression === 2 ? await unzipped(file) : file.take(file.left));
  const found = (compression === 0 ? data.left / 8 : countValues(data)) / slots;
  const rowCount = declared < 0 ? found : Math.floor(found);
  if (!Number.isInteger(rowCount)) throw file.damaged('it ends within a row');
  if (declared >= 0 && rowCount !== declared)
    throw file.damaged(`it has ${counted(rowCount, 'row')} of the ${withCommas(declared)} that it declares`);
  const records = new Records(fields, rowCount, 8 * slots);
  if (compression === 0) records.add(data.take(8 * slots * rowCount));
  else expand(data, dictionary, missing, rowCount, records);
  return { rowCount, cells: records.cells };
}
