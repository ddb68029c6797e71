// Stata's .dta files, as its manual's entry "dta" describes them.
import { sumOf } from '../../data/sum.js';
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import type { Warning } from '../../runtime/errors.js';
import { Cursor } from '../declared/cursor.js';
import { type DataFile, type Declared, SINCE_1960, type TimeScale } from '../declared/data-file.js';
import { type Field, Records } from '../declared/records.js';
import { type Decode, textDecoder } from '../declared/text.js';
import type { ReadOptions } from '../options.js';
import { type StataType, nameLength, readLayout, tagged } from './layout.js';

const SIZES = { byte: 1, int: 2, long: 4, float: 4, double: 8, strL: 8 };
const sizeOf = (type: StataType) => (typeof type === 'number' ? type : SIZES[type]);

// 2^333, which was the missing double up to release 105.
const OLD_MISSING = 1.7498005798264095e100;

/** The 27 kinds of missing value are a type's largest. Before release 113 there was one kind. */
function numberReader(
  type: Exclude<StataType, number | 'strL'>,
  little: boolean,
  release: number,
): (view: DataView, at: number) => number {
  const upTo = (value: number, most: number) => (value <= most ? value : NaN);
  const spare = release < 113 ? 26 : 0;
  const largest = release <= 105 ? OLD_MISSING * (1 - Number.EPSILON) : 8.988465674311579e307;
  return {
    byte: (view: DataView, at: number) => upTo(view.getInt8(at), 100 + spare),
    int: (view: DataView, at: number) => upTo(view.getInt16(at, little), 32_740 + spare),
    long: (view: DataView, at: number) => upTo(view.getInt32(at, little), 2_147_483_620 + spare),
    float: (view: DataView, at: number) => upTo(view.getFloat32(at, little), 1.7014117331926443e38),
    double: (view: DataView, at: number) => upTo(view.getFloat64(at, little), largest),
  }[type];
}

/** Weeks, months and the like stay the numbers that Stata counts them by. */
function timeScaleOf(format: string): TimeScale | undefined {
  if (/^%-?t?d/.test(format)) return { kind: 'date', epoch: SINCE_1960, unit: DAY_MILLISECONDS };
  return /^%-?tc/i.test(format) ? { kind: 'moment', epoch: SINCE_1960, unit: 1 } : undefined;
}

/** Long texts stand after the data, each under the variable and the row where it first occurs. */
function readLongTexts(file: Cursor, release: number, decode: Decode): Map<string, string> {
  const texts = new Map([['0 0', '']]);
  while (file.accept('GSO')) {
    const key = `${file.unsigned(4)} ${file.unsigned(release === 117 ? 4 : 8)}`;
    texts.set(key, decode(file.take(file.skip(1).unsigned(4))));
  }
  return texts;
}

/** A cell's eight bytes are parted between the variable and the row as the release says, though ReadStat writes 119 as 118. */
function longTextReader(
  data: Cursor,
  { release, rowLength, places }: { release: number; rowLength: number; places: number[] },
  texts: Map<string, string>,
) {
  const readers = (release === 117 ? [4] : release % 2 === 0 ? [2] : [3, 2]).map(
    (size) => (at: number) => texts.get(`${data.seek(at).unsigned(size)} ${data.unsigned(8 - size)}`),
  );
  const read = readers.find((each) =>
    places.every((place) => {
      for (let at = place; at < data.bytes.length; at += rowLength) if (each(at) === undefined) return false;
      return true;
    }),
  );
  if (!read) throw data.damaged('a long text is lacking');
  return (at: number) => read(at) ?? '';
}

/** Up to release 105: the codes, and then their labels of eight bytes each. */
function readOldLabelSet(file: Cursor, decode: Decode): [string, Map<number, string>] {
  const count = file.unsigned(2);
  const name = decode(file.take(9));
  const codes = file.within(file.skip(1).take(2 * count));
  const entry = (_: unknown, at: number) =>
    [codes.view.getInt16(2 * at, file.little), decode(file.take(8))] as const;
  return [name, new Map(Array.from({ length: count }, entry))];
}

/** Line ends, an end-of-file mark or padding, as a download may add. */
const isFiller = (byte: number) => [0, 10, 13, 26, 32].includes(byte);

function readLabelSet(file: Cursor, release: number, decode: Decode): [string, Map<number, string>] {
  if (release <= 105) return readOldLabelSet(file, decode);
  const length = file.unsigned(4);
  const name = decode(file.take(nameLength(release)));
  const table = file.within(file.skip(3).take(length));
  const [count, textLength] = [table.unsigned(4), table.unsigned(4)];
  const [offsets, values] = [0, 1].map(() => table.within(table.take(4 * count)));
  const texts = table.take(textLength);
  const entry = () => [values.int32(), decode(texts, offsets.unsigned(4))] as const;
  return [name, new Map(Array.from({ length: count }, entry))];
}

export function readStata(bytes: Uint8Array, options: ReadOptions): DataFile {
  const file = new Cursor(bytes, 'Stata');
  const { release, rowCount, types, names, formats, labelSets, labels } = readLayout(file);
  const warnings: Warning[] = [];
  const decode = textDecoder(options.encoding, release >= 118 ? 'utf-8' : undefined, warnings);
  if (types.length === 0 || types.includes(0))
    throw file.damaged('it declares no variables, or one without a width');
  const rowLength = sumOf(types.map(sizeOf));
  const hasTags = release >= 117;
  const data = hasTags
    ? tagged(file, 'data', () => file.take(rowCount * rowLength))
    : file.take(rowCount * rowLength);
  const longTexts = hasTags
    ? tagged(file, 'strls', () => readLongTexts(file, release, decode))
    : new Map<string, string>();
  const sets = new Map<string, Map<number, string>>();
  if (hasTags) file.expect('<value_labels>');
  while (hasTags ? file.accept('<lbl>') : !bytes.subarray(file.at).every(isFiller)) {
    sets.set(...readLabelSet(file, release, decode));
    if (hasTags) file.expect('</lbl>');
  }
  if (hasTags) file.expect('</value_labels>').expect('</stata_dta>');

  const offsets = [0];
  for (const type of types.slice(0, -1)) offsets.push(offsets[offsets.length - 1] + sizeOf(type));
  const places = offsets.flatMap((offset, j) => (types[j] === 'strL' ? offset : []));
  const longText = longTextReader(file.within(data), { release, rowLength, places }, longTexts);
  const fields = types.map((type, j): Field => {
    const offset = offsets[j];
    if (typeof type === 'number') return { offset, text: (row, at) => decode(row, at, at + type) };
    return type === 'strL'
      ? { offset, text: (_, at) => longText(at) }
      : { offset, number: numberReader(type, file.little, release) };
  });
  const records = new Records(fields, rowCount, rowLength);
  records.add(data);
  const columns = records.cells.map((cells, j): Declared => ({
    name: decode(names[j]),
    label: decode(labels[j]),
    cells,
    time: timeScaleOf(decode(formats[j])),
    rounding: types[j] === 'float' ? Math.fround : undefined,
    valueLabels: sets.get(decode(labelSets[j])),
  }));
  return { format: 'Stata', rowCount, columns, notes: [], warnings };
}
