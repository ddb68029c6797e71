import Papa from 'papaparse';
import { type Table, type Value, typedAt } from '../data/table.js';
import { type Data, toTable } from '../data/to-table.js';
import type { Clustering } from '../result/clustering.js';
import { type Rules, checkOptions, optionGroup } from '../runtime/options.js';
import { flag, text } from '../runtime/rules.js';
import type { Risks } from '../saved-model/new-rows.js';

export interface CsvOptions {
  /**
   * What to write for a missing cell.
   * @default nothing
   */
  na?: string;
  /**
   * Whether text that a spreadsheet would run as a formula gets an apostrophe in front.
   * @default true
   */
  formulaGuard?: boolean;
}

export const guardOptions = optionGroup('Output', {
  formulaGuard: {
    rule: flag,
    default: true,
    help: 'Put an apostrophe before text that a spreadsheet would run as a formula, though R would keep it',
  },
});
// Signs alone, as in a dipstick's ++ or +/-, are none.
const FORMULA = /^(?![-+=@/ ]+$)\s*[=+@-]|^[\t\r]/;

const rules: Rules<CsvOptions> = { na: text, ...guardOptions };
const BLOCK_CELLS = 100_000;

export function csvLines(
  rows: (Value | null)[][],
  { na = '', formulaGuard = true }: CsvOptions = {},
): string {
  const cells = rows.map((row) => row.map((cell) => cell ?? na));
  // Other readers would take an unquoted semicolon, tab or bar for the delimiter.
  const quotes = (cell: unknown) => typeof cell === 'string' && /[;\t|]/.test(cell);
  return `${Papa.unparse(cells, { newline: '\n', quotes, escapeFormulae: formulaGuard && FORMULA })}\n`;
}

/** The rows of a table in pieces of CSV, each row led by the cells that `lead` gives. */
export function* csvBody(
  { rowCount, columns }: Table,
  options: CsvOptions,
  lead: (row: number) => Value[] = () => [],
): Generator<string> {
  const step = Math.ceil(BLOCK_CELLS / columns.length);
  for (let first = 0; first < rowCount; first += step) {
    const rows = Array.from({ length: Math.min(step, rowCount - first) }, (_, offset) => first + offset);
    const cells = rows.map((row) => [...lead(row), ...columns.map((column) => typedAt(column, row))]);
    yield csvLines(cells, options);
  }
}

export function* csvPieces(table: Table, options: CsvOptions): Generator<string> {
  yield csvLines([table.columns.map(({ name }) => name)], options);
  yield* csvBody(table, options);
}

/**
 * Any data as comma-separated text.
 *
 * @example
 * toCsv({ id: ['a', 'b'], weight: [71.5, null] }); // 'id,weight\na,71.5\nb,\n'
 */
export function toCsv(data: Data, options?: CsvOptions): string {
  return [...csvPieces(toTable(data), checkOptions(options, rules))].join('');
}

type PerGroup = (number[] | null)[] | null;
type Assignments = Pick<Clustering, 'ids' | 'labels' | 'certainty'> & {
  memberships?: PerGroup;
  posterior?: PerGroup;
  classes?: (Value | null)[] | null;
  risks?: Risks;
  atypical?: (boolean | null)[];
  notes?: string[][];
};

/** The event of interest is `risk`, and a competing cause is named by its status. */
function riskColumns({ landmarks, causes, byCause }: Risks) {
  const columns = causes.map(
    (cause, j) => [j === 0 ? 'risk' : `risk_${cause}`, byCause.map((chances) => chances?.[j])] as const,
  );
  return { landmark: landmarks, ...Object.fromEntries(columns) };
}

/**
 * A result's or a prediction's subjects as CSV: `id`, `cluster`, `certainty` and, where it has them, the `class`, a
 * membership or probability per cluster, and a prediction's `landmark` and risks, `atypical` and `notes`.
 */
export function clustersCsv(
  { ids, labels, certainty, memberships, posterior, classes, risks, atypical, notes }: Assignments,
  options?: CsvOptions,
): string {
  const shares = memberships ?? posterior ?? [];
  const title = memberships ? 'membership' : 'probability';
  const columns = (shares.find(Boolean) ?? []).map(
    (_, c) => [`${title}_${c}`, shares.map((row) => row?.[c])] as const,
  );
  const data = {
    id: ids,
    cluster: labels,
    certainty,
    ...(classes && { class: classes }),
    ...Object.fromEntries(columns),
    ...(risks && riskColumns(risks)),
    ...(atypical && notes && { atypical, notes: notes.map((remarks) => remarks.join(' ') || null) }),
  };
  return forExcel(toCsv(data, options));
}

/** Excel reads UTF-8 only after a byte order mark, which older R would make part of the first name. */
export function forExcel(csv: string): string {
  return /[\u0080-\uffff]/.test(csv) ? `\uFEFF${csv}` : csv;
}
