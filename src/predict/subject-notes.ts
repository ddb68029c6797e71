// What `predict` noticed, per subject and as warnings.
import { findColumn } from '../data/find-column.js';
import { type Table, rowPlace, valueAt } from '../data/table.js';
import type { Warning } from '../runtime/errors.js';
import { counted, listed, show, showAll } from '../runtime/words.js';
import { type CellNote, type CellPlace, LIKE_A_CODE } from '../saved-model/cell-notes.js';
import { looksLikeCode } from '../saved-model/new-numbers.js';
import type { Assigned } from '../saved-model/new-rows.js';

const MOST_NAMED = 20;
export const CODE_ADVICE = 'If that is what it is, leave the cell empty, or name the code with `na`.';
const ADVICE: Record<CellNote['code'], string> = {
  'unusable-values': 'Correct any error.',
  'far-values': 'Correct any error, or set `farValues` to "gaps".',
  'far-values-removed': 'Correct any error, or set `farValues` to "keep" to use far measurements.',
  'likely-sentinel': CODE_ADVICE,
  'unlike-fitted-values': 'Check that the column has the coding and the unit that it had in the fit.',
  'outside-range': 'Check the value and its unit.',
};
// A few subjects of any new sample lie just outside the range of the old one.
const HARMLESS: CellNote['code'][] = ['unusable-values', 'outside-range'];

/** Per subject who fits no cluster, the cells that set them apart from the one that they were assigned to. */
function findMisfits({ rows, labels, certainty, groups, misfits }: Assigned): Map<number, CellPlace[]> {
  const found = new Map<number, CellPlace[]>();
  const clusters = Array.from({ length: groups }, (_, c) => c);
  labels.forEach((label, position) => {
    const cells = Number.isFinite(certainty[position]) ? misfits(position, label) : [];
    if (cells.length > 0 && clusters.every((c) => c === label || misfits(position, c).length > 0))
      found.set(rows[position], cells);
  });
  return found;
}

/** `table` is as it was given. A far value or a likely code makes a subject atypical, as fitting no cluster does. */
export function subjectNotes(table: Table, assigned: Assigned) {
  const { ids, subjectOfRow, notes: cellNotes } = assigned;
  const misfits = findMisfits(assigned);
  const subjectAt = (row: number) => subjectOfRow?.[row] ?? row;
  const valueOf = ({ row, column }: CellPlace) => valueAt(findColumn(table.columns, column, 'model'), row);
  const cellText = (cell: CellPlace, withPlace = subjectOfRow !== undefined) =>
    `${show(cell.column)} has ${valueOf(cell) === null ? 'no value' : show(valueOf(cell))}${withPlace ? ` in ${rowPlace(table, cell.row)}` : ''}`;
  const keyOf = ({ row, column }: CellPlace) => `${row} ${column}`;

  const noted = new Set(cellNotes.filter(({ code }) => code === 'likely-sentinel').map(keyOf));
  const codes = [...misfits.values()]
    .flat()
    .filter((cell) => !noted.has(keyOf(cell)) && looksLikeCode(Number(valueOf(cell))))
    .map((cell): CellNote => ({ ...cell, code: 'likely-sentinel', remark: `${LIKE_A_CODE} but was used` }));
  const all = [...cellNotes, ...codes].sort((a, b) => a.row - b.row);

  const notes = ids.map((): string[] => []);
  const atypical = ids.map((_, subject) => misfits.has(subject));
  for (const note of all) {
    notes[subjectAt(note.row)].push(`Column ${cellText(note)}, which ${note.remark}.`);
    if (!HARMLESS.includes(note.code)) atypical[subjectAt(note.row)] = true;
  }
  for (const [subject, cells] of misfits)
    notes[subject].push(
      `Unlike every cluster: ${listed([...new Set(cells.map((cell) => cellText(cell)))])}.`,
    );

  const warnings = (Object.entries(ADVICE) as [CellNote['code'], string][]).flatMap(
    ([code, advice]): Warning[] => {
      const ofKind = all.filter((note) => note.code === code);
      const named = ofKind
        .slice(0, MOST_NAMED)
        .map((note) => `Column ${cellText(note, true)}, which ${note.remark}.`);
      if (ofKind.length > MOST_NAMED)
        named.push(`The subjects' notes name ${counted(ofKind.length - MOST_NAMED, 'more cell')}.`);
      return ofKind.length > 0 ? [{ code, message: [...named, advice].join(' ') }] : [];
    },
  );
  return { notes, atypical, warnings };
}

export function atypicalWarning(ids: readonly unknown[]): Warning[] {
  const message =
    `${counted(ids.length, 'subject')} (${showAll(ids, MOST_NAMED)}) ${ids.length === 1 ? 'has' : 'have'} values unlike those of any cluster. ` +
    'Certainty only compares the clusters, and can be high all the same. Check the values that their notes name, and the units.';
  return ids.length > 0 ? [{ code: 'atypical-subjects', message }] : [];
}
