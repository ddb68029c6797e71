// SPSS system files: .sav and .zsav.
import type { Warning } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { Cursor } from '../declared/cursor.js';
import { type DataFile, type Declared, type TimeScale, unsupported } from '../declared/data-file.js';
import type { Field } from '../declared/records.js';
import { type Decode, codePage, textDecoder } from '../declared/text.js';
import { type ReadOptions, isEncoding } from '../options.js';
import {
  type Dictionary,
  EXTENSION,
  type SpssVariable,
  addLongValues,
  namedValues,
  readDictionary,
} from './dictionary.js';
import { readRows } from './rows.js';

// A text of over 255 bytes is stored as several variables, one for every 252 bytes of its width.
const SEGMENT = { counts: 252, holds: 255, takes: 256 };
const GREGORIAN = Date.UTC(1582, 9, 14);
const ORDINAL = 2;
// By the type of the print format.
const TIMES: [TimeScale['kind'], number[]][] = [
  ['date', [20, 23, 24, 28, 29, 30, 38, 39]],
  ['moment', [22, 41]],
  ['clock', [21, 25, 40]],
];

function timeScaleOf({ format }: SpssVariable): TimeScale | undefined {
  const kind = TIMES.find(([, formats]) => formats.includes(format))?.[0];
  return kind && { kind, epoch: kind === 'clock' ? 0 : GREGORIAN, unit: 1000 };
}

function encodingOf(file: Cursor, { extensions }: Dictionary): string | undefined {
  const [name, machine] = [EXTENSION.encoding, EXTENSION.machine].map((subtype) => extensions.get(subtype));
  if (machine && file.within(machine).seek(16).int32() !== 1)
    throw unsupported('an SPSS file with the numbers of a mainframe');
  const named = name && file.within(name).ascii(Math.min(40, name.length));
  if (named && isEncoding(named)) return named;
  // The codes below 5 say only that it is not EBCDIC.
  const code = machine ? file.within(machine).seek(28).int32() : 0;
  return code > 4 ? codePage(code) : named;
}

/** Each variable has two or three numbers on how it is displayed, of which the first is its level of measurement. */
function ordinalVariables(file: Cursor, { variables, extensions }: Dictionary): Set<SpssVariable> {
  const record = extensions.get(EXTENSION.display);
  const stride = (record?.length ?? 0) / variables.length;
  if (!record || (stride !== 8 && stride !== 12)) return new Set();
  const display = file.within(record);
  return new Set(variables.filter((_, j) => display.seek(j * stride).int32() === ORDINAL));
}

function numberField(file: Cursor, { slot, missing, hasRange }: SpssVariable, system: number): Field {
  const values = missing.map((bytes) => file.within(bytes).float64());
  const [low, high] = hasRange ? values.splice(0, 2) : [NaN, NaN];
  const [first = NaN, second = NaN, third = NaN] = values;
  return {
    offset: 8 * slot,
    number(view, at) {
      const value = view.getFloat64(at, file.little);
      const isCode = value === system || value === first || value === second || value === third;
      return isCode || (value >= low && value <= high) ? NaN : value;
    },
  };
}

function textField({ slot, missing }: SpssVariable, width: number, decode: Decode): Field {
  const codes = missing.map((bytes) => decode(bytes));
  const joined = new Uint8Array(width);
  const join = (bytes: Uint8Array, at: number) => {
    for (let to = 0; to < width; to += SEGMENT.holds, at += SEGMENT.takes)
      joined.set(bytes.subarray(at, at + Math.min(SEGMENT.holds, width - to)), to);
    return joined;
  };
  return {
    offset: 8 * slot,
    text(bytes, at) {
      const text = width > SEGMENT.holds ? decode(join(bytes, at)) : decode(bytes, at, at + width);
      return codes.includes(text) ? '' : text;
    },
  };
}

export async function readSpss(bytes: Uint8Array, options: ReadOptions): Promise<DataFile> {
  const file = new Cursor(bytes, 'SPSS');
  const dictionary = readDictionary(file);
  const { variables, extensions, weight } = dictionary;
  const warnings: Warning[] = [];
  const decode = textDecoder(options.encoding, options.encoding ?? encodingOf(file, dictionary), warnings);
  const [longName, longWidth] = [EXTENSION.longNames, EXTENSION.longTexts].map((subtype) =>
    namedValues(extensions.get(subtype), decode),
  );
  const nameOf = (variable: SpssVariable) => longName(variable) ?? decode(variable.name);
  const floats = extensions.get(EXTENSION.floats);
  const system = floats ? file.within(floats).float64() : -Number.MAX_VALUE;

  const whole: { variable: SpssVariable; width: number }[] = [];
  for (let j = 0; j < variables.length;) {
    const variable = variables[j];
    const width =
      variable.width === SEGMENT.holds ? Number(longWidth(variable) ?? variable.width) : variable.width;
    j += width > SEGMENT.holds ? Math.ceil(width / SEGMENT.counts) : 1;
    if (!(Number.isInteger(width) && width >= variable.width && j <= variables.length))
      throw file.damaged('a long text lacks some of its parts');
    whole.push({ variable, width });
  }
  const byName = new Map(whole.map(({ variable }) => [nameOf(variable).toLowerCase(), variable]));
  addLongValues(file, dictionary, (name) => byName.get(decode(name).toLowerCase()));
  if (whole.length === 0) throw file.damaged('it has no variables');

  const fields = whole.map(({ variable, width }) =>
    width === 0 ? numberField(file, variable, system) : textField(variable, width, decode),
  );
  const { rowCount, cells } = await readRows(file, dictionary, fields, system);
  const ordinal = ordinalVariables(file, dictionary);
  const columns = whole.map(({ variable, width }, j): Declared => ({
    name: nameOf(variable),
    label: variable.label && decode(variable.label),
    cells: cells[j],
    ordinal: ordinal.has(variable),
    time: width === 0 ? timeScaleOf(variable) : undefined,
    valueLabels: new Map(
      variable.valueLabels
        .flat()
        .map(([value, label]) => [width === 0 ? file.within(value).float64() : decode(value), decode(label)]),
    ),
  }));
  if (weight)
    warnings.push({
      code: 'file-weights',
      message: `SPSS weights these cases by ${show(nameOf(weight))}. Here every row counts once, unless you name that column in \`frequencyWeights\` if it counts subjects, or in \`samplingWeights\`.`,
    });
  return { format: 'SPSS', rowCount, columns, notes: [], warnings };
}
