// Tells formats apart by their first bytes.
import { unreadable } from './limits.js';

const startsWith = (bytes: Uint8Array, signature: string, offset = 0) =>
  Array.from(signature).every((character, i) => bytes[offset + i] === character.charCodeAt(0));

export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, '\x1f\x8b');
export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, 'PK\x03\x04');

const SPSS = 'an SPSS file. In SPSS choose File > Export > CSV Data';
const STATA = 'a Stata file. In Stata run: export delimited using data.csv';
const SAS = 'a SAS file. In SAS run: proc export data=yours outfile="data.csv" dbms=csv; run;';
const R = 'an R data file. In R load it, then run: write.csv(yours, "data.csv")';
const PACKED = 'packed in a way that Lacuna does not read (it reads gzip). Unpack it first';

const FOREIGN: [signature: string, offset: number, what: string][] = [
  ['$FL2', 0, SPSS],
  ['$FL3', 0, SPSS],
  ['<stata_dta>', 0, STATA],
  ['\xc2\xea\x81\x60\xb3\x14\x11\xcf', 12, SAS],
  ['HEADER RECORD*******LIB', 0, SAS],
  [
    '\xd0\xcf\x11\xe0',
    0,
    'an old (.xls) or password-protected Excel file. In Excel save it as .xlsx or CSV, without a password',
  ],
  ['RDX2\n', 0, R],
  ['RDX3\n', 0, R],
  ['X\n\0\0\0', 0, R],
  ['PAR1\x15', 0, 'a Parquet file. Export it as CSV'],
  ['%PDF-', 0, 'a PDF document. Export the table as CSV from the program that made it'],
  ['1AY&SY', 4, PACKED],
  ['\xfd7zXZ', 0, PACKED],
  ['\x28\xb5\x2f\xfd', 0, PACKED],
  ['\xff\xfe\0\0', 0, 'UTF-32 text. Save it as UTF-8'],
  ['\0\0\xfe\xff', 0, 'UTF-32 text. Save it as UTF-8'],
];

/** Throws, with advice, if the bytes are in a format that is known but not read. */
export function refuseForeign(bytes: Uint8Array): void {
  // Stata before version 13: a release number, the byte order, then 1.
  const oldStata = bytes[0] >= 104 && bytes[0] <= 115 && (bytes[1] === 1 || bytes[1] === 2) && bytes[2] === 1;
  const what = oldStata
    ? STATA
    : FOREIGN.find(([signature, offset]) => startsWith(bytes, signature, offset))?.[2];
  if (what) throw unreadable(`This is ${what}${what.endsWith(';') ? '' : '.'}`);
}
