// What every format is reduced to before any cell is interpreted.
import type { Warning } from '../runtime/errors.js';
import type { PlainLines } from './plain-lines.js';

/** Text as the file has it, or a number if the format has typed cells. Empty text is an empty cell. */
export type RawCell = string | number;

export interface Batch {
  rows: RawCell[][];
  /** Where each row starts, from 1. */
  lines: number[];
  /** The same rows as bytes, which is the quicker way to read them, and their share of the file. */
  plain?: { cells: PlainLines; firstLine: number; share: number };
}

export interface Grid {
  /** Reads the rows from the top, a few at a time, of which each batch holds until the next. Can be called again. */
  batches(): Iterable<Batch>;
  /** The column names, for a format that keeps them apart from the rows. */
  names?: string[];
  /** Whether `lines` are lines of a file rather than positions in a list. */
  hasLines: boolean;
  /** Whether a row may just leave out its last, empty cells. */
  sparse: boolean;
  /** Whether 1.234 is a decimal unless the file shows otherwise. */
  pointByDefault: boolean;
  /** Whether the row at this line starts with a quoted cell. Known near the top only. */
  startsQuoted?(line: number): boolean;
  /** How the file was understood, in words. */
  notes: string[];
  warnings: Warning[];
}

/** Also undoes the quotes that a space after the delimiter hides, Excel's ="007", and our own guard against formulas. */
export function cleanText(cell: string): string {
  const text = cell.trim();
  const first = text.charCodeAt(0);
  if (first === 34 && cell[0] === ' ' && /^"[^"]*"$/.test(text)) return text.slice(1, -1).trim();
  if (first === 61 && /^="[^"]*"$/.test(text)) return text.slice(2, -1).trim();
  return first === 39 && /^'[=+@-]/.test(text) ? text.slice(1) : text;
}

export function isBlank(cell: RawCell | undefined): boolean {
  return cell === undefined || cell === '' || (typeof cell === 'string' && cleanText(cell) === '');
}
