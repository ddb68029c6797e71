// An inspection for the terminal.
import { counted, figure, percent, show, showAll, withCommas } from '../runtime/words.js';
import type { Paragraph } from '../summary/presentation.js';
import { textTable } from '../summary/summary.js';
import type { InspectedColumn } from './columns.js';
import type { Inspection } from './inspect.js';
import { nounFor } from './roles.js';

export function notesOn(column: InspectedColumn, { derived, skipPatterns }: Inspection): string {
  const { levels, transform, floor, ceiling, farCount, missingCodes, censored, kind, problem, role } = column;
  const piles = Object.entries({ floor, ceiling }).flatMap(([end, pile]) =>
    pile?.sharp && kind !== 'ordinal' ? `${percent(pile.share)} at a ${end} of ${figure(pile.value)}` : [],
  );
  return [
    role && `role: ${nounFor(role)}`,
    problem && 'see the warnings',
    levels && (kind === 'ordinal' ? levels.map((level) => show(level)).join(' < ') : showAll(levels, 4)),
    transform && `${transform} suits it`,
    ...piles,
    censored > 0 && `${withCommas(censored)} censored`,
    farCount > 0 && counted(farCount, 'far value'),
    missingCodes.length > 0 && `likely codes ${missingCodes.join(', ')}`,
    derived.some((each) => each.column === column.column) && 'derived',
    skipPatterns.some((each) => each.column === column.column) &&
      (column.fill === null ? 'not measured for some' : 'skipped for some'),
  ]
    .filter(Boolean)
    .join('; ');
}

export function inspectionLines(inspection: Inspection): Paragraph[] {
  const { columns, rows, visits, duplicateRows } = inspection;
  const table = textTable([
    ['column', 'kind', 'missing', 'least', 'median', 'most', 'skew'],
    ...columns.map(({ column, kind, missing, quartiles, skewness }) => [
      column,
      kind ?? '-',
      percent(missing / rows),
      ...[quartiles?.min, quartiles?.median, quartiles?.max].map((value) => figure(value)),
      skewness?.toFixed(1) ?? '-',
    ]),
  ]);
  const notes = ['', ...columns.map((column) => notesOn(column, inspection))];
  const remarks: string[] = [];
  if (visits) {
    const { median, min, max } = visits.perSubject;
    const each = `${figure(median)} visits each (median; ${min} to ${max})`;
    remarks.push(
      `${counted(visits.subjects, 'subject')} in ${show(visits.id)}, with ${each} over ${show(visits.time)}.`,
    );
  }
  if (duplicateRows.count > 0) remarks.push(`Duplicate rows: ${withCommas(duplicateRows.count)}.`);
  return [table.map((line, at) => `${line}  ${notes[at]}`.trimEnd()), remarks];
}
