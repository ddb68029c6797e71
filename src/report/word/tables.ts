// A table as journals set it: a rule above, one under the head and one below, and none between the columns.
import { type ITableCellOptions, Paragraph, Table, TableBorders, TableCell, TableRow } from 'docx';
import { sumOf } from '../../data/sum.js';
import type { Block } from '../manuscript.js';
import { type SetCell, TABLE, type TablePart, scaleOf } from '../table-layout.js';
import { twips } from './styles.js';
import { captionLabel, raised, runs } from './text.js';

// In eighths of a point.
const THICK = { style: 'single', size: 8, color: '000000' } as const;
const THIN = { ...THICK, size: 4 };
// A part with no more rows than this is kept on one page.
const SHORT_PART = 20;
// In a longer part, a variable keeps this many of its levels on its page.
const LEVELS_KEPT = 8;

interface CellLook extends Omit<ITableCellOptions, 'children'> {
  style: 'TableText' | 'TableHeading';
  isSmall: boolean;
  isName: boolean;
  isLevel?: boolean;
  isSpanner?: boolean;
  keepNext: boolean;
}

function cellOf({ text, marks }: SetCell, width: number, look: CellLook): TableCell {
  const { style, isSmall, isName, isLevel, isSpanner, keepNext, ...others } = look;
  const paragraph = new Paragraph({
    style: isSmall ? `${style}Small` : style,
    keepNext,
    alignment: isName ? 'left' : 'center',
    indent: isLevel ? { left: twips(TABLE.indent * scaleOf(isSmall)) } : undefined,
    // A cell's own rule would run into that of the next spanner.
    border: isSpanner ? { bottom: { ...THIN, space: 2 } } : undefined,
    children: [...runs(text), ...raised(marks)],
  });
  return new TableCell({ ...others, width: { size: width, type: 'dxa' }, children: [paragraph] });
}

function headRows({ isSmall, spanners, head }: TablePart, widths: number[]): TableRow[] {
  const look = { style: 'TableHeading', isSmall, keepNext: true, verticalAlign: 'bottom' } as const;
  let end = 0;
  const over = spanners.map(({ title, count }) => {
    end += count;
    return cellOf({ text: title, marks: '' }, sumOf(widths.slice(end - count, end)), {
      ...look,
      isName: false,
      columnSpan: count,
      isSpanner: title !== '',
    });
  });
  const under = head.map((cell, column) =>
    cellOf(cell, widths[column], { ...look, isName: column === 0, borders: { bottom: THIN } }),
  );
  return [over, under]
    .filter(({ length }) => length > 0)
    .map((children) => new TableRow({ children, tableHeader: true, cantSplit: true }));
}

function bodyRows({ isSmall, rows }: TablePart, widths: number[], hasNotesBelow: boolean): TableRow[] {
  const last = rows.length - 1;
  return rows.map(({ kind, cells }, row) => {
    const recent = rows.slice(Math.max(0, row + 1 - LEVELS_KEPT), row + 1);
    const holdsLevel = rows.at(row + 1)?.kind === 'level' && recent.some((each) => each.kind === 'variable');
    // Neither the first row nor the last stands alone on a page.
    const isHeld = rows.length <= SHORT_PART || holdsLevel || row === 0 || row === last - 1;
    const children = cells.map((cell, column) =>
      cellOf(cell, widths[column], {
        style: column === 0 && kind === 'variable' ? 'TableHeading' : 'TableText',
        isSmall,
        isName: column === 0,
        isLevel: column === 0 && kind === 'level',
        keepNext: row === last ? hasNotesBelow : isHeld,
      }),
    );
    return new TableRow({ children, cantSplit: true });
  });
}

function tableOf(part: TablePart, hasNotesBelow: boolean): Table {
  const widths = part.widths.map(twips);
  const padding = twips(TABLE.padding * scaleOf(part.isSmall));
  return new Table({
    layout: 'fixed',
    width: { size: sumOf(widths), type: 'dxa' },
    columnWidths: widths,
    margins: { left: padding, right: padding },
    borders: { ...TableBorders.NONE, top: THICK, bottom: THICK },
    rows: [...headRows(part, widths), ...bodyRows(part, widths, hasNotesBelow)],
  });
}

/** @internal */
export function tableBlock(block: Extract<Block, { kind: 'table' }>): (Paragraph | Table)[] {
  const { label, title, parts, footnotes, note } = block;
  const notes = [
    ...(note ? [runs(note)] : []),
    ...footnotes.map(({ mark, text }) => [...raised(mark), ...runs(` ${text}`)]),
  ];
  const caption = [...captionLabel(label), ...runs(title)];
  const continued = () => [...runs(label, { bold: true }), ...runs(' (continued)')];
  return [
    ...parts.flatMap((part, at) => [
      new Paragraph({ style: 'TableCaption', children: at === 0 ? caption : continued() }),
      tableOf(part, notes.length > 0 && at === parts.length - 1),
    ]),
    ...notes.map(
      (children, at) => new Paragraph({ style: 'Note', keepNext: at < notes.length - 1, children }),
    ),
  ];
}
