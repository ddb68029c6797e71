// The records before the data of an SPSS system file, as the PSPP developers' guide describes them.
import type { Cursor } from '../declared/cursor.js';
import type { Decode } from '../declared/text.js';

export interface SpssVariable {
  /** Names, labels and texts stay bytes until the encoding is known, which comes last. */
  name: Uint8Array;
  label?: Uint8Array;
  /** 0 for a number. */
  width: number;
  /** In the row, in units of eight bytes. */
  slot: number;
  format: number;
  /** With `hasRange`, the first two are its ends. */
  missing: Uint8Array[];
  hasRange: boolean;
  valueLabels: [value: Uint8Array, label: Uint8Array][][];
}

export interface Dictionary {
  compression: number;
  /** −1 if the writer did not know. */
  rowCount: number;
  bias: number;
  slots: number;
  weight: SpssVariable | undefined;
  variables: SpssVariable[];
  /** By subtype. */
  extensions: Map<number, Uint8Array>;
}

const RECORD = { variable: 2, valueLabels: 3, labelled: 4, document: 6, extension: 7, end: 999 };
const CONTINUATION = -1;
const MOST_WIDTH = 255;

function readVariable(file: Cursor, slot: number): SpssVariable {
  const [width, labelled, missing, format] = [0, 1, 2, 3].map(() => file.int32());
  if (width < CONTINUATION || width > MOST_WIDTH || Math.abs(missing) > 3 || missing === -1)
    throw file.damaged('a variable is declared wrongly');
  const name = file.skip(4).take(8);
  const label = labelled ? file.take(file.int32()) : undefined;
  file.skip(-(label?.length ?? 0) & 3);
  return {
    name,
    label,
    width,
    slot,
    format: (format >> 16) & 255,
    missing: Array.from({ length: Math.abs(missing) }, () => file.take(8)),
    hasRange: missing < 0,
    valueLabels: [],
  };
}

function readValueLabels(file: Cursor, bySlot: SpssVariable[]): void {
  const labels: SpssVariable['valueLabels'][0] = [];
  for (let count = file.int32(); count > 0; count--) {
    const [value, label] = [file.take(8), file.take(file.unsigned(1))];
    labels.push([value, label]);
    file.skip(-(label.length + 1) & 7);
  }
  if (file.int32() !== RECORD.labelled) throw file.damaged('some value labels belong to no variable');
  for (let count = file.int32(); count > 0; count--) bySlot.at(file.int32() - 1)?.valueLabels.push(labels);
}

export function readDictionary(file: Cursor): Dictionary {
  file.little = [2, 3].includes(file.seek(64).int32());
  const [compression, weightSlot, rowCount] = [0, 1, 2].map((at) => file.seek(72 + 4 * at).int32());
  const bias = file.float64();
  const bySlot: SpssVariable[] = [];
  const extensions = new Map<number, Uint8Array>();
  for (let record = file.seek(176).int32(); record !== RECORD.end; record = file.int32()) {
    if (record === RECORD.variable) bySlot.push(readVariable(file, bySlot.length));
    else if (record === RECORD.valueLabels) readValueLabels(file, bySlot);
    else if (record === RECORD.document) file.skip(80 * file.int32());
    else if (record === RECORD.extension)
      extensions.set(file.int32(), file.take(file.int32() * file.int32()));
    else throw file.damaged(`it has a record of the unknown type ${record}`);
  }
  file.skip(4);
  const variables = bySlot.filter(({ width }) => width !== CONTINUATION);
  if (
    variables.some(
      ({ slot, width }, j) =>
        slot + Math.max(1, Math.ceil(width / 8)) !== (variables.at(j + 1)?.slot ?? bySlot.length),
    )
  )
    throw file.damaged('its variables do not fill a row');
  return {
    compression,
    rowCount,
    bias,
    slots: bySlot.length,
    weight: weightSlot > 0 ? bySlot.at(weightSlot - 1) : undefined,
    variables,
    extensions,
  };
}

export const EXTENSION = {
  machine: 3,
  floats: 4,
  display: 11,
  longNames: 13,
  longTexts: 14,
  encoding: 20,
  longLabels: 21,
  longMissing: 22,
};

/** SHORT=value pairs, parted by tabs. A short name may end within a character, so it is known by its bytes. */
export function namedValues(
  record: Uint8Array | undefined,
  decode: Decode,
): (variable: SpssVariable) => string | undefined {
  const keyOf = (name: Uint8Array) =>
    name
      .filter((byte) => byte !== 32 && byte !== 0)
      .map((byte) => (byte >= 97 && byte <= 122 ? byte - 32 : byte))
      .join();
  const values = new Map<string, string>();
  for (let from = 0; record && from < record.length;) {
    const end = record.indexOf(9, from) + 1 || record.length + 1;
    const pair = record.subarray(from, end - 1);
    const equals = pair.indexOf(61);
    if (equals > 0) values.set(keyOf(pair.subarray(0, equals)), decode(pair, equals + 1));
    from = end;
  }
  return ({ name }) => values.get(keyOf(name));
}

/** Value labels and missing values of texts wider than eight bytes, which come by the variable's full name. */
export function addLongValues(
  file: Cursor,
  { extensions }: Dictionary,
  named: (name: Uint8Array) => SpssVariable | undefined,
): void {
  const [labels, missing] = [EXTENSION.longLabels, EXTENSION.longMissing].map((subtype) =>
    file.within(extensions.get(subtype) ?? new Uint8Array()),
  );
  while (labels.left > 0) {
    const variable = named(labels.take(labels.int32()));
    const pairs: SpssVariable['valueLabels'][0] = [];
    for (let count = labels.skip(4).int32(); count > 0; count--)
      pairs.push([labels.take(labels.int32()), labels.take(labels.int32())]);
    variable?.valueLabels.push(pairs);
  }
  while (missing.left > 0) {
    const variable = named(missing.take(missing.int32()));
    const [count, length] = [missing.unsigned(1), missing.int32()];
    for (let at = 0; at < count; at++) {
      // Some writers repeat the length before each value.
      if (at > 0 && missing.left >= 4 && missing.int32() !== length) missing.at -= 4;
      const value = missing.take(length);
      variable?.missing.push(value);
    }
  }
}
