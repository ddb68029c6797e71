import { formatClock, formatTimestamp } from '../../data/timestamps.js';
import { show } from '../../runtime/words.js';
import { type Batch, type Grid, type RawCell, isBlank } from '../grid.js';
import { unreadable } from '../limits.js';
import { namedSheet, otherSheetsWarning } from '../sheets.js';
import { Archive, damaged, streamXml } from './archive.js';
import { SINCE_1900, type Workbook, readWorkbook, unescapeText } from './workbook.js';

const MOST_SHEET_COLUMNS = 16_384;

interface OpenCell {
  type: string | undefined;
  style: number;
  text: string;
  formula: boolean;
}

function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) index = 26 * index + reference.charCodeAt(at) - 64;
  return index - 1;
}

/** Excel counts a 29 February 1900, which never was. */
function timeText(days: number, format: 'date' | 'time' | 'duration', epoch: number): string {
  const milliseconds = (count: number) => 1000 * Math.round(count * 86_400);
  if (format === 'duration' || (format === 'time' && days < 1)) return formatClock(milliseconds(days));
  const early = epoch === SINCE_1900 && days < 61;
  return early && days >= 60 ? '1900-02-29' : formatTimestamp(milliseconds(days + Number(early) - epoch));
}

function cellValue({ type, style, text, formula }: OpenCell, { strings, formats, epoch }: Workbook): RawCell {
  if (type === 'str' || type === 'inlineStr' || type === 'e' || type === 'd') return unescapeText(text);
  if (text === '') return formula ? '(a formula that was never calculated)' : '';
  if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE';
  const value = Number(text);
  if (!Number.isFinite(value) || (type === 's' && strings[value] === undefined)) throw damaged();
  if (type === 's') return strings[value];
  const format = formats[style];
  if (typeof format === 'string' && Math.abs(value) < 2.9e6) return timeText(value, format, epoch);
  return typeof format === 'number' && Number.isInteger(value) && value >= 0
    ? String(value).padStart(format, '0')
    : value;
}

function* batchesOf(part: Uint8Array, workbook: Workbook, skip: number): Generator<Batch> {
  let batch: Batch = { rows: [], lines: [] };
  let row: RawCell[] = [];
  let line = 0;
  let column = -1;
  let cell: OpenCell = { type: undefined, style: 0, text: '', formula: false };
  let inValue = false;
  let inPhonetic = false;
  let ended = false;
  const pieces = streamXml(part, {
    open(name, attribute) {
      inPhonetic ||= name === 'rPh';
      inValue = (name === 'v' || name === 't') && !inPhonetic;
      if (name === 'f') cell.formula = true;
      else if (name === 'row') [row, line, column] = [[], Number(attribute('r') ?? line + 1), -1];
      else if (name === 'c') {
        const reference = attribute('r');
        column = reference ? columnIndex(reference) : column + 1;
        if (!(column >= 0 && column < MOST_SHEET_COLUMNS)) throw damaged();
        cell = { type: attribute('t'), style: Number(attribute('s') ?? 0), text: '', formula: false };
      }
    },
    text(text) {
      if (inValue) cell.text += text;
    },
    close(name) {
      inValue = false;
      inPhonetic &&= name !== 'rPh';
      if (name === 'c') {
        const value = cellValue(cell, workbook);
        if (value === '') return;
        while (row.length < column) row.push('');
        row[column] = value;
      } else if (name === 'row' && line > skip) {
        batch.rows.push(row);
        batch.lines.push(line);
      } else if (name === 'worksheet' || name === 'chartsheet') ended = true;
    },
  });
  while (!pieces.next().done) {
    yield batch;
    batch = { rows: [], lines: [] };
  }
  if (!(ended as boolean)) throw damaged();
}

function hasCells(batches: Iterable<Batch>): boolean {
  for (const { rows } of batches) if (rows.some((row) => !row.every(isBlank))) return true;
  return false;
}

export function workbookGrid(
  bytes: Uint8Array,
  { sheet: wanted, skip = 0 }: { sheet?: string | number; skip?: number },
): Grid {
  const archive = new Archive(bytes);
  const workbook = readWorkbook(archive);
  const visible = workbook.sheets.filter(({ hidden }) => !hidden);
  for (const sheet of wanted === undefined ? visible : [namedSheet(workbook.sheets, wanted)]) {
    const part = archive.part(sheet.path);
    if (!part) throw damaged();
    const batches = () => batchesOf(part, workbook, skip);
    if (!hasCells(batches())) continue;
    const others =
      wanted === undefined ? visible.slice(visible.indexOf(sheet) + 1).map(({ name }) => name) : [];
    const warnings = otherSheetsWarning(sheet.name, others);
    const notes = [`sheet ${show(sheet.name)}`];
    return { batches, hasLines: true, sparse: true, pointByDefault: false, notes, warnings };
  }
  if (wanted !== undefined) throw unreadable(`Sheet ${show(wanted)} is empty.`);
  throw unreadable('The workbook has no visible sheet with any cells.');
}
