import type { Value } from '../data/table.js';
import { grouped } from '../runtime/grouped.js';

/** Before the name of a row that is a level of the variable above it. */
export const INDENT = '\u2003';

/** A heading over `count` columns, of which the first is at `from` in the `head`. */
export interface Spanner {
  title: string;
  from: number;
  count: number;
}

export interface Footnote {
  text: string;
  /** The cells that get its letter. Row −1 is the `head`. */
  at: [row: number, column: number][];
}

/** A table as the terminal, the report and a CSV file show it. */
export interface TextTable {
  /** Stable, for programs and file names. */
  name: string;
  title: string;
  /** On the whole table. */
  note?: string;
  footnotes?: Footnote[];
  spanners?: Spanner[];
  /** In a report, what follows a line break stands on a second line, as a class's size does. */
  head: string[];
  rows: string[][];
  /** For a CSV file, where the figures should be apart and unrounded: the header, and then the rows. */
  cells?: (Value | null)[][];
  /** For a CSV file without `cells`: the header and the rows that programs know, where those above are worded for readers. */
  csvHead?: string[];
  csvRows?: string[][];
}

export function spannerOver({ spanners = [] }: TextTable, column: number): Spanner | undefined {
  return spanners.find(({ from, count }) => column >= from && column < from + count);
}

/** Each column's heading on one line, after that of any spanner. */
export function plainHead(table: TextTable): string[] {
  return table.head.map((cell, column) => {
    const over = spannerOver(table, column);
    return `${over ? `${over.title}: ` : ''}${cell.replaceAll('\n', ', ')}`;
  });
}

/** Rows under a row for their `variable`, where the first of them stood. One without a variable stands alone. */
export function nestedRows(entries: readonly { variable: string | null; row: string[] }[]): string[][] {
  const keyed = entries.map((entry, at) => ({ ...entry, key: JSON.stringify(entry.variable ?? at) }));
  return grouped(keyed, ({ key }) => key).flatMap((own) => {
    const [{ variable, row: first }] = own;
    if (variable === null) return [first];
    const levels = own.map(({ row: [name, ...cells] }) => [INDENT + name, ...cells]);
    return [[variable, ...first.slice(1).fill('')], ...levels];
  });
}
