// Tells formats apart by their first bytes.
import { unreadable } from './limits.js';

export const startsWith = (bytes: Uint8Array, signature: string, offset = 0) =>
  Array.from(signature).every((character, i) => bytes[offset + i] === character.charCodeAt(0));

export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, '\x1f\x8b');
export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, 'PK\x03\x04');

/** Without the line end or end-of-file mark, of at most `most` bytes, that a download or an editor may have added. */
export function withoutLineEnd(bytes: Uint8Array, most = 3): Uint8Array {
  let end = bytes.length;
  while (end > bytes.length - most && [10, 13, 26].includes(bytes[end - 1])) end--;
  return bytes.subarray(0, end);
}

const R = 'an R data file. In R load it, then run: write.csv(yours, "data.csv")';
const PACKED = 'packed in a way that Lacuna does not read (it reads gzip). Unpack it first';

const FOREIGN: [signature: string, offset: number, what: string][] = [
  ['ENCRYPTED', 8, 'an encrypted SPSS file. In SPSS save it without a password'],
  ['ASCII SPSS PORT FILE', 40, 'an SPSS portable file. In SPSS save it as .sav'],
  [
    '\xc2\xea\x81\x63\xb3\x14\x11\xcf',
    12,
    'a SAS catalog, which holds formats and no data. Give the .sas7bdat file',
  ],
  ['**COMPRESSED**', 0, 'a file from PROC CPORT. In SAS run PROC CIMPORT, and give the .sas7bdat file'],
  ['PARE', 0, 'an encrypted Parquet file. Write it without encryption'],
  ['ARROW1', 0, 'an Arrow or Feather file. Write it as Parquet'],
  [
    '\xd0\xcf\x11\xe0',
    0,
    'an old (.xls) or password-protected Excel file. In Excel save it as .xlsx or CSV, without a password',
  ],
  ['RDX2\n', 0, R],
  ['RDX3\n', 0, R],
  ['X\n\0\0\0', 0, R],
  ['%PDF-', 0, 'a PDF document. Export the table as CSV from the program that made it'],
  ['1AY&SY', 4, PACKED],
  ['\xfd7zXZ', 0, PACKED],
  ['\x28\xb5\x2f\xfd', 0, PACKED],
  ['\xff\xfe\0\0', 0, 'UTF-32 text. Save it as UTF-8'],
  ['\0\0\xfe\xff', 0, 'UTF-32 text. Save it as UTF-8'],
];

/** The formats that declare their columns. */
export function declaredFormat(bytes: Uint8Array) {
  // Stata before version 13: a release number, the byte order, then 1.
  const hasOrder = bytes[1] === 1 || bytes[1] === 2 || (bytes[0] === 102 && bytes[1] === 0);
  const oldStata = bytes[0] >= 102 && bytes[0] <= 115 && hasOrder && bytes[2] === 1;
  if (oldStata || startsWith(bytes, '<stata_dta>')) return 'stata';
  if (startsWith(bytes, '$FL2') || startsWith(bytes, '$FL3')) return 'spss';
  if (startsWith(bytes, '\xc2\xea\x81\x60\xb3\x14\x11\xcf', 12)) return 'sas';
  if (startsWith(bytes, 'HEADER RECORD*******LIB')) return 'transport';
  return startsWith(bytes, 'PAR1') &&
    ((bytes[4] < 32 && ![9, 10, 13].includes(bytes[4])) || bytes.subarray(-8, -4).includes(0))
    ? 'parquet'
    : undefined;
}

/** Throws, with advice, if the bytes are in a format that is known but not read. */
export function refuseForeign(bytes: Uint8Array): void {
  const what = FOREIGN.find(([signature, offset]) => startsWith(bytes, signature, offset))?.[2];
  if (what) throw unreadable(`This is ${what}.`);
}
