// Finds the row that names the columns, below any titles.
import { LacunaError, type Warning } from '../runtime/errors.js';
import { counted, show, showAll, withCommas } from '../runtime/words.js';
import { type Grid, type RawCell, cleanText, isBlank } from './grid.js';
import { unreadable } from './limits.js';
import { MissingCodes } from './missing-codes.js';
import { isNumeric } from './numbers.js';

export interface Header {
  /** Empty where a column has no name. */
  names: string[];
  /** The last line that is not data. */
  line: number;
  notes: string[];
  warnings: Warning[];
}

interface Row {
  cells: RawCell[];
  line: number;
  filled: number;
}

const SAMPLE_ROWS = 100;

function sampleRows(grid: Grid): Row[] {
  const sample: Row[] = [];
  for (const { rows, lines } of grid.batches()) {
    for (const [index, raw] of rows.entries()) {
      if (raw.every(isBlank)) continue;
      const cells = raw.map((cell) => (typeof cell === 'string' ? cleanText(cell) : cell));
      const filled = cells.filter((cell) => cell !== '').length;
      if (sample.push({ cells, line: lines[index], filled }) === SAMPLE_ROWS) return sample;
    }
  }
  return sample;
}

const standardCodes = new MissingCodes();
const isWords = ({ cells }: Row) =>
  cells.every((cell) => cell === '' || !(isNumeric(cell) || standardCodes.coversText(String(cell))));

/** The first row that spans most of the table, or a fuller row of words right below it. */
function findHeaderRow(sample: Row[]): number {
  const widest = Math.max(...sample.map(({ filled }) => filled));
  const usual = sample.map(({ filled }) => filled).sort((a, b) => a - b)[Math.floor(0.75 * sample.length)];
  const isComment = (row: Row) => /^#(\s|#|$)/.test(String(row.cells[0])) && row.filled < widest;
  const spans = (row: Row) =>
    row.filled > usual / 2 || (usual === 2 && row.cells.length === 2 && row.cells[0] === '');
  let index = sample.findIndex((row) => spans(row) && !isComment(row));
  const hasNumbers = !sample.slice(index + 2).every(isWords);
  while (
    hasNumbers &&
    index + 1 < sample.length &&
    isWords(sample[index + 1]) &&
    sample[index + 1].filled > sample[index].filled
  )
    index++;
  // If the row found is data, the header is the row of words above it, with many of its names left empty.
  const fits = (row: Row) =>
    row.cells.length === sample[index].cells.length && isWords(row) && row.filled > 1;
  return !isWords(sample[index]) && index > 0 && fits(sample[index - 1]) ? index - 1 : index;
}

export function findHeader(grid: Grid, options: { header?: boolean; skip?: number }): Header {
  if (grid.names) return { names: checkNames(grid.names.map(cleanText)), line: 0, notes: [], warnings: [] };
  const sample = sampleRows(grid);
  if (sample.length === 0) throw unreadable('The file is empty.');
  const index =
    options.skip === undefined && options.header !== false ? Math.max(0, findHeaderRow(sample)) : 0;
  const { cells, line } = sample[index];
  const titles = sample.slice(0, index).map((row) => row.cells.filter((cell) => cell !== '').join(' '));
  const notes = index > 0 ? [`${counted(index, 'line')} above the header skipped (${showAll(titles)})`] : [];
  const numbers = cells.filter((cell) => cell !== '' && isNumeric(cell));
  const allNumbers =
    numbers.length > 0 && cells.every((cell) => isNumeric(cell) || standardCodes.coversText(String(cell)));

  if (options.header === false || (allNumbers && !grid.hasLines)) {
    const width = grid.sparse ? Math.max(...sample.map((row) => row.cells.length)) : cells.length;
    return {
      names: Array.from({ length: width }, (_, j) => `V${j + 1}`),
      line: line - 1,
      notes,
      warnings: [],
    };
  }
  const warnings: Warning[] = [];
  if (numbers.length > 0 && options.header === undefined) {
    const found = `Line ${withCommas(line)} should name the columns, but holds ${allNumbers ? 'only ' : ''}numbers (${showAll(numbers)})`;
    if (allNumbers)
      throw new LacunaError(
        'ambiguous-value',
        `${found}. Say whether it is a header: set \`header\` to true or false.`,
      );
    warnings.push({ code: 'numeric-header', message: `${found}. If it is data, set \`header\` to false.` });
  }
  const names = checkNames(cells.map(String));

  // R's write.table gives its quoted row names no cell in the header.
  const body = sample.slice(index + 1);
  const hasRowNames = (row: Row) => row.cells.length === names.length + 1 && grid.startsQuoted?.(row.line);
  if (body.length > 0 && body.every(hasRowNames) && body.some((row) => row.cells[names.length] !== '')) {
    warnings.push({
      code: 'row-names',
      message: 'Each row has one cell more than the header; the first was taken as its row name.',
    });
    names.unshift('');
  }
  return { names, line, notes, warnings };
}

function checkNames(names: string[]): string[] {
  const seen = new Map<string, number>();
  names.forEach((name, j) => {
    const earlier = seen.get(name);
    if (name !== '' && earlier !== undefined) {
      throw new LacunaError(
        'invalid-data',
        `Columns ${earlier + 1} and ${j + 1} are both called ${show(name)}. Rename one of them.`,
      );
    }
    seen.set(name, j);
  });
  return names;
}
