import type { Value } from '../data/table.js';

/** A table as the terminal, the report and a CSV file show it. */
export interface TextTable {
  /** Stable, for programs and file names. */
  name: string;
  title: string;
  note?: string;
  head: string[];
  rows: string[][];
  /** For a CSV file, where the figures should be apart and unrounded: the header, and then the rows. */
  cells?: (Value | null)[][];
}
