// What was done to the data before a fit. It is frozen in the model, and done again to new subjects.
import { findColumn } from '../data/find-column.js';
import { foldLevel } from '../data/similar-levels.js';
import { type Column, type Table, type Value, renameLevels, toLevels, valueAt } from '../data/table.js';
import type { Transform } from '../data/transform.js';
import { type Fences, isFar } from '../checks/far-values.js';
import type { SkipPattern } from '../checks/skips.js';
import type { Warning } from '../runtime/errors.js';
import { withCensored } from './censored.js';

export interface Preparation {
  /** Columns in which cells such as <0.1 were read as censored. */
  censored: string[];
  /** Those of them that the method itself did not use, if any. A regression's `note` says what it did with its own. */
  censoredElsewhere?: string[];
  missingCodes: { column: string; codes: number[] }[];
  /** Gaps were given `value` where the `gate` had one of the `levels`. */
  skips: (Omit<SkipPattern, 'rows'> & { value: number | string })[];
  /** Values outside these became gaps: those `removed`, which a model saved by 0.2.0 does not list. */
  fences: (Fences & { column: string; removed?: number[] })[];
  transforms: (Transform & { column: string })[];
}

export const noPreparation = (): Preparation => ({
  censored: [],
  missingCodes: [],
  skips: [],
  fences: [],
  transforms: [],
});

/** For a model of these columns. Without any remedy a model has no such field. */
export function frozenFor(
  { censored, missingCodes, skips, fences, transforms }: Preparation,
  columns: readonly string[],
) {
  const used = <Step extends { column: string }>(steps: Step[]) =>
    steps.filter(({ column }) => columns.includes(column));
  const preparation: Preparation = structuredClone({
    censored: censored.filter((name) => columns.includes(name)),
    missingCodes: used(missingCodes),
    skips: used(skips),
    fences: used(fences),
    transforms: used(transforms),
  });
  return Object.values(preparation).some((steps: unknown[]) => steps.length > 0) ? { preparation } : {};
}

/** The table with a change to a column that a model or its preparation names. */
export function withColumn(table: Table, name: string, change: (column: Column) => Column): Table {
  const target = findColumn(table.columns, name, 'model');
  return { ...table, columns: table.columns.map((column) => (column === target ? change(column) : column)) };
}

function withGaps(column: Column, isGap: (value: number) => boolean): Column {
  if (column.kind === 'text') {
    const isCode = (level: Value) =>
      level !== '' && typeof level !== 'boolean' && isGap(column.labelCodes?.get(level) ?? Number(level));
    return { ...column, ...renameLevels(column, (level) => (isCode(level) ? null : level)) };
  }
  // An array that stays the same is not scanned again.
  const values = column.values.some(isGap)
    ? column.values.map((value) => (isGap(value) ? NaN : value))
    : column.values;
  return { ...column, typed: undefined, values };
}

/** A file may have stored a code such as 99.9 as a 4-byte float. */
function isAmong(codes: readonly number[]): (value: number) => boolean {
  const stored = [...codes, ...codes.map(Math.fround)];
  return (value) => stored.includes(value);
}

export function withoutCodes(table: Table, steps: Preparation['missingCodes']): Table {
  const result = steps.reduce(
    (each, { column, codes }) => withColumn(each, column, (found) => withGaps(found, isAmong(codes))),
    table,
  );
  const settled = ({ code, column }: Warning & { column?: string }) =>
    code === 'likely-sentinel' && steps.some((step) => step.column === column);
  return steps.length > 0
    ? { ...result, warnings: table.warnings?.filter((warning) => !settled(warning)) }
    : table;
}

export function withoutFarValues(table: Table, steps: Preparation['fences']): Table {
  return steps.reduce(
    (each, fences) =>
      withColumn(each, fences.column, (found) => withGaps(found, (value) => isFar(value, fences))),
    table,
  );
}

export function withSkipsFilled(table: Table, steps: Preparation['skips']): Table {
  return steps.reduce((each, { column, gate, levels, value }) => {
    const answers = findColumn(each.columns, gate, 'model');
    // A file gives 1 or "true" where the fit may have seen "1" or true.
    const keys = levels.map(foldLevel);
    const isSkipped = (row: number) => keys.includes(foldLevel(String(valueAt(answers, row))));
    return withColumn(each, column, (found) => {
      const cell = (row: number) => valueAt(found, row) ?? (isSkipped(row) ? value : null);
      return found.kind === 'text' || typeof value === 'string'
        ? { ...found, kind: 'text', ...toLevels(each.rowCount, cell) }
        : { ...found, values: found.values.map((_, row) => Number(cell(row) ?? NaN)) };
    });
  }, table);
}

/** For the data of the fit. Repeats all but the transforms, which change no cell. */
export function prepareAgain(
  table: Table,
  { censored, missingCodes, skips, fences }: Preparation,
  asGaps = false,
): Table {
  const read = withoutCodes(withCensored(table, censored, asGaps), missingCodes);
  return withoutFarValues(withSkipsFilled(read, skips), fences);
}
