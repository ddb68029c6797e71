// What the formats that declare their columns are reduced to: SPSS, Stata, SAS and Parquet.
import type { Levels, Table } from '../../data/table.js';
import type { LacunaError } from '../../runtime/errors.js';
import { unreadable } from '../limits.js';
import type { Rounding } from '../short-floats.js';

/** A value times `unit` is milliseconds since `epoch`, itself in milliseconds since 1970. A `clock` has no epoch. */
export interface TimeScale {
  kind: 'date' | 'moment' | 'clock';
  epoch: number;
  unit: number;
}

export interface Declared {
  name: string;
  label?: string;
  /** NaN or −1 where a value is missing, or declared so. */
  cells: Float64Array | Levels;
  valueLabels?: Map<number | string, string>;
  /** Of the levels of an ordered category. */
  order?: string[];
  /** Whether the file calls its level of measurement ordinal. */
  ordinal?: boolean;
  time?: TimeScale;
  /** Where numbers are stored in fewer than eight bytes. */
  rounding?: Rounding;
  /** Whether it only names the rows, as pandas' index does. */
  rowNames?: boolean;
}

export interface DataFile {
  /** As in "an SPSS file". */
  format: string;
  rowCount: number;
  columns: Declared[];
  notes: string[];
  warnings: NonNullable<Table['warnings']>;
}

export const SINCE_1960 = Date.UTC(1960, 0, 1);

export function damagedFile(format: string, fault: string, cause?: unknown): LacunaError {
  return unreadable(`This ${format} file is damaged or cut short: ${fault}. Copy or export it again.`, cause);
}

export function unsupported(what: string, remedy = 'Export it as CSV'): LacunaError {
  return unreadable(`This is ${what}, which Lacuna does not read. ${remedy}.`);
}
