// A report with its figures and tables, as the files of a folder.
import { csvLines, forExcel } from '../io/write-csv.js';
import { inAscii } from '../result/cells.js';
import { type TextTable, plainHead } from '../result/text-table.js';
import { checkOptions } from '../runtime/options.js';
import type { Reportable } from './analyses.js';
import { calculator } from './calculator/page.js';
import { htmlOf } from './html.js';
import { manuscriptOf } from './manuscript.js';
import { type ReportOptions, reportOptions } from './options.js';
import { withAccount } from './read-result.js';

// Else a minus sign would be taken for the start of a formula.
const NUMERAL = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;

function csvOf(table: TextTable): string {
  const { cells, csvHead = plainHead(table), csvRows = table.rows } = table;
  const plain = (shown: string, at: number) => {
    if (at === 0) return shown;
    const cell = inAscii(shown);
    const bare = cell.replace(/(?<=\d),(?=\d{3}\b)/g, '');
    if (cell === '-') return null;
    return NUMERAL.test(bare) ? Number(bare) : cell;
  };
  const head = csvHead.map((cell) => cell.replaceAll('\u00a0', ' '));
  return forExcel(csvLines(cells ?? [head, ...csvRows.map((row) => row.map(plain))]));
}

/**
 * By path: `report.html`, each figure as `figures/NAME.svg`, and each table as `tables/NAME.csv`. A short form
 * has its `calculator.html` too.
 *
 * @example
 * const csv = reportFiles(result, { data })['tables/description.csv'];
 */
export function reportFiles(result: Reportable, options?: ReportOptions): Record<string, string> {
  const given = checkOptions(options, reportOptions);
  return withAccount(result, given, (account) => {
    const files: Record<string, string> = {
      'report.html': htmlOf(manuscriptOf(result, account, given.title)),
    };
    for (const { figures, tables } of account.exhibits) {
      for (const { name, svg } of figures) files[`figures/${name}.svg`] = svg;
      for (const table of tables) files[`tables/${table.name}.csv`] = csvOf(table);
    }
    if (result.method === 'shortForm')
      files['calculator.html'] = calculator(result, {
        title: given.title,
        labels: given.labels,
        units: given.units,
        clusterNames: given.clusterNames,
      });
    return files;
  });
}
