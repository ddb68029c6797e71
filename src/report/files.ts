// A report with its figures and tables, as the files of a folder.
import { csvLines, forExcel } from '../io/write-csv.js';
import type { TextTable } from '../result/text-table.js';
import { checkOptions } from '../runtime/options.js';
import type { Reportable } from './account.js';
import { type ReportOptions, reportOptions } from './options.js';
import { withAccount } from './read-result.js';
import { pageOf } from './report.js';

// Else a minus sign would be taken for the start of a formula.
const NUMERAL = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;

function csvOf({ head, rows, cells }: TextTable): string {
  const plain = (cell: string, at: number) => {
    const bare = cell.replace(/(?<=\d),(?=\d{3}\b)/g, '');
    return at === 0 ? cell : cell === '-' ? null : NUMERAL.test(bare) ? Number(bare) : cell;
  };
  return forExcel(
    csvLines(
      cells ?? [head.map((cell) => cell.replaceAll('\u00a0', ' ')), ...rows.map((row) => row.map(plain))],
    ),
  );
}

/**
 * By path: `report.html`, each figure as `figures/NAME.svg`, and each table as `tables/NAME.csv`.
 *
 * @example
 * const csv = reportFiles(result, { data })['tables/description.csv'];
 */
export function reportFiles(result: Reportable, options?: ReportOptions): Record<string, string> {
  const given = checkOptions(options, reportOptions);
  return withAccount(result, given, (account) => {
    const { figures, tables, description, outcomes } = account;
    return Object.fromEntries([
      ['report.html', pageOf(result, account, given)],
      ...figures.map(({ name, svg }) => [`figures/${name}.svg`, svg]),
      ...[...tables, ...(description?.rows.length ? [description] : []), ...outcomes].map((table) => [
        `tables/${table.name}.csv`,
        csvOf(table),
      ]),
    ] as [string, string][]);
  });
}
