// What the formats that declare their columns are reduced to: SPSS, Stata, SAS and Parquet.
import type { Levels } from '../../data/table.js';
import type { LacunaError, Warning } from '../../runtime/errors.js';
import { unreadable } from '../limits.js';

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
  time?: TimeScale;
}

export interface DataFile {
  /** As in "an SPSS file". */
  format: string;
  rowCount: number;
  columns: Declared[];
  notes: string[];
  warnings: Warning[];
}

export const SINCE_1960 = Date.UTC(1960, 0, 1);

export function damagedFile(format: string, fault: string, cause?: unknown): LacunaError {
  return unreadable(`This ${format} file is damaged or cut short: ${fault}. Copy or export it again.`, cause);
}

export function unsupported(what: string, remedy = 'Export it as CSV'): LacunaError {
  return unreadable(`This is ${what}, which Lacuna does not read. ${remedy}.`);
}
