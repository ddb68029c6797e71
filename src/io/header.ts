// Finds the row that names the columns, below any titles.
import { checkCells } from '../data/to-table.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { counted, show, showAll, withCommas } from '../runtime/words.js';
import { type Grid, type RawCell, cleanText, isBlank } from './grid.js';
import { unreadable } from './limits.js';
import { MissingCodes } from './missing-codes.js';
import { isNumeric } from './numbers.js';
import type { ReadOptions } from './options.js';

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
      checkCells(1, raw.length);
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
  const isFuller = (row?: Row) => row && isWords(row) && row.filled > sample[index].filled;
  while (hasNumbers && isFuller(sample.at(index + 1))) index++;
  // If the row found is data, the header is the row of words above it, with many of its names left empty.
  const fits = (row: Row) =>
    row.cells.length === sample[index].cells.length && isWords(row) && row.filled > 1;
  return !isWords(sample[index]) && index > 0 && fits(sample[index - 1]) ? index - 1 : index;
}

// Among so many rows below the header, a row of words over the numbers is no data.
const NEAR_HEADER = 5;
const UNIT =
  /^([([].*[)\]]|.*[/%°].*|[µμunmcdk]?(g|l|m|s|mol|iu|u|eq|pa|cal|hz)|mm ?hg|cm ?h2o|bpm|min(ute)?s?|h(ou)?rs?|h|d(ays?)?|w(ee)?ks?|mo(nth)?s?|y(ea)?rs?|y|lbs?|in(ch(es)?)?|points?|score|count|n|units?|fl|pg|-+|m[2²])$/i;

/** A row of units right below the header. Other words over all the columns of numbers are an error, since either row may be the header. */
function unitsRow(header: Row, below: Row[], missing: MissingCodes): Row | undefined {
  const isWord = (cell: RawCell | undefined) =>
    typeof cell === 'string' && !isNumeric(cell) && !missing.coversText(cell) && !/^[<>≤≥#]/.test(cell);
  const wordy = (row: Row, at: number) => {
    const later = below.slice(at + 1);
    const numeric = [...row.cells.keys()].filter(
      (j) =>
        later.some(({ cells }) => isNumeric(cells[j] ?? '')) && !later.some(({ cells }) => isWord(cells[j])),
    );
    const words = numeric
      .map((j) => row.cells[j])
      .filter(isWord)
      .map(String);
    const hasNumber = row.cells.some((cell) => cell !== '' && isNumeric(cell));
    return !hasNumber && words.length > 0 && (words.length > 1 || (at === 0 && UNIT.test(words[0])))
      ? words
      : undefined;
  };
  const found = below.slice(0, NEAR_HEADER).map(wordy);
  const at = found.findLastIndex(Boolean);
  const words = found[at];
  const isData = (row: Row) => row.filled > 1 && row.cells.filter(isWord).length < row.filled / 2;
  if (!words || below.slice(0, at).some(isData)) return undefined;
  if (at === 0 && 2 * words.filter((word) => UNIT.test(word)).length > words.length) return below[0];
  const { line } = below[at];
  throw new LacunaError(
    'ambiguous-value',
    `Line ${withCommas(header.line)} was taken for the header, but line ${withCommas(line)} has words (${showAll(words)}) where the rows below have numbers. ` +
      `If that is the header, set \`skip\` to ${line - 1}. If it holds units or labels, remove that row.`,
  );
}

export function findHeader(grid: Grid, options: Pick<ReadOptions, 'header' | 'skip' | 'na'>): Header {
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
    const names = Array.from({ length: width }, (_, j) => `V${j + 1}`);
    return { names, line: line - 1, notes, warnings: [] };
  }
  const units = unitsRow(sample[index], sample.slice(index + 1), new MissingCodes(options.na));
  if (units) notes.push(`the units in line ${withCommas(units.line)} skipped`);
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
  const body = sample.slice(index + (units ? 2 : 1));
  const hasRowNames = (row: Row) => row.cells.length === names.length + 1 && grid.startsQuoted?.(row.line);
  if (body.length > 0 && body.every(hasRowNames) && body.some((row) => row.cells[names.length] !== '')) {
    warnings.push({
      code: 'row-names',
      message: 'Each row has one cell more than the header; the first was taken as its row name.',
    });
    names.unshift('');
  }
  return { names, line: units?.line ?? line, notes, warnings };
}

export function checkNames(names: string[]): string[] {
  const seen = new Map<string, number>();
  names.forEach((name, j) => {
    const earlier = seen.get(name);
    if (name !== '' && earlier !== undefined) {
      throw invalidData(
        `Columns ${earlier + 1} and ${j + 1} are both called ${show(name)}. Rename one of them.`,
      );
    }
    seen.set(name, j);
  });
  return names;
}
