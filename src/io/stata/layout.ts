// What comes before the data of a Stata file: up to release 115 as bare fields, and from 117 between tags.
import { checkCells } from '../../data/to-table.js';
import type { Cursor } from '../declared/cursor.js';
import { unsupported } from '../declared/data-file.js';

export type StataType = 'byte' | 'int' | 'long' | 'float' | 'double' | 'strL' | number;

export interface StataLayout {
  release: number;
  rowCount: number;
  /** A number is the width of a text. */
  types: StataType[];
  names: Uint8Array[];
  formats: Uint8Array[];
  /** The name of each variable's set of value labels. */
  labelSets: Uint8Array[];
  labels: Uint8Array[];
}

const OLD_TYPES = ['byte', 'int', 'long', 'float', 'double'] as const;
const LETTER_TYPES = 'bilfd';
const BARE_RELEASES = [102, 103, 104, 105, 108, 110, 111, 113, 114, 115];
const TYPES: Partial<Record<number, StataType>> = {
  32_768: 'strL',
  65_526: 'double',
  65_527: 'float',
  65_528: 'long',
  65_529: 'int',
  65_530: 'byte',
};
const ALIAS = 65_525;
const WIDEST_TEXT = 2045;

export const nameLength = (release: number): number => (release >= 118 ? 129 : release >= 110 ? 33 : 9);

const fieldsOf = (file: Cursor, count: number, length: number) =>
  Array.from({ length: count }, () => file.take(length));

/** Reads what stands between a tag and its end. */
export function tagged<Value>(file: Cursor, tag: string, read: () => Value): Value {
  file.expect(`<${tag}>`);
  const value = read();
  file.expect(`</${tag}>`);
  return value;
}

/** Before release 111 a number's type is a letter, and a text's is its width plus 127. */
function bareType(file: Cursor, release: number): StataType {
  const code = file.unsigned(1);
  if (release >= 111) return OLD_TYPES[code - 251] ?? code;
  if (code > 127) return code - 127;
  const letter = LETTER_TYPES.indexOf(String.fromCharCode(code));
  if (letter < 0) throw file.damaged(`a variable has the unknown type ${code}`);
  return OLD_TYPES[letter];
}

function bareLayout(file: Cursor): StataLayout {
  const release = file.unsigned(1);
  if (!BARE_RELEASES.includes(release))
    throw unsupported(`a Stata file of release ${release}`, 'Open it in Stata, and save it again');
  file.little = file.unsigned(1) !== 1;
  const [count, rowCount] = [file.skip(2).unsigned(2), file.unsigned(release === 102 ? 2 : 4)];
  checkCells(rowCount, count);
  const labelLength = release >= 108 ? 81 : 32;
  const timestampLength = release >= 105 ? 18 : 0;
  file.skip(labelLength + timestampLength);
  const types = Array.from({ length: count }, () => bareType(file, release));
  const names = fieldsOf(file, count, nameLength(release));
  const formats = fieldsOf(file.skip(2 * (count + 1)), count, release >= 114 ? 49 : release >= 105 ? 12 : 7);
  const [labelSets, labels] = [nameLength(release), labelLength].map((length) =>
    fieldsOf(file, count, length),
  );
  if (release >= 105) {
    // Notes and other characteristics, each after its kind and length.
    const size = release >= 110 ? 4 : 2;
    while (file.unsigned(1) !== 0) file.skip(file.unsigned(size));
    file.skip(size);
  }
  return { release, rowCount, types, names, formats, labelSets, labels };
}

function taggedLayout(file: Cursor): StataLayout {
  const release = Number(tagged(file.expect('<header>'), 'release', () => file.ascii(3)));
  if (!(release >= 117 && release <= 121))
    throw unsupported(`a Stata file of release ${release}`, 'In Stata run: saveold data.dta');
  const [unicode, wide] = [release >= 118, release === 119 || release === 121];
  file.little = tagged(file, 'byteorder', () => file.ascii(3)) === 'LSF';
  const count = tagged(file, 'K', () => file.unsigned(wide ? 4 : 2));
  const rowCount = tagged(file, 'N', () => file.unsigned(unicode ? 8 : 4));
  checkCells(rowCount, count);
  tagged(file, 'label', () => file.skip(file.unsigned(unicode ? 2 : 1)));
  tagged(file, 'timestamp', () => file.skip(file.unsigned(1)));
  tagged(file.expect('</header>'), 'map', () => file.skip(14 * 8));
  const types = tagged(file, 'variable_types', () =>
    Array.from({ length: count }, () => file.unsigned(2)),
  ).map((code) => {
    if (code === ALIAS) throw unsupported('a Stata file with alias variables', 'In Stata run: frunalias');
    if (code > WIDEST_TEXT && !TYPES[code]) throw file.damaged(`a variable has the unknown type ${code}`);
    return TYPES[code] ?? code;
  });
  const section = (tag: string, length: number) => tagged(file, tag, () => fieldsOf(file, count, length));
  const names = section('varnames', nameLength(release));
  tagged(file, 'sortlist', () => file.skip((wide ? 4 : 2) * (count + 1)));
  const formats = section('formats', unicode ? 57 : 49);
  const labelSets = section('value_label_names', nameLength(release));
  const labels = section('variable_labels', unicode ? 321 : 81);
  tagged(file, 'characteristics', () => {
    while (file.accept('<ch>')) file.skip(file.unsigned(4)).expect('</ch>');
  });
  return { release, rowCount, types, names, formats, labelSets, labels };
}

export function readLayout(file: Cursor): StataLayout {
  return file.accept('<stata_dta>') ? taggedLayout(file) : bareLayout(file);
}
