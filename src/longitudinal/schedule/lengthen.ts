// A wide table as a row per visit, by a schedule.
import type { Schedule } from '../../data/clock.js';
import { findColumn } from '../../data/find-column.js';
import { readIds } from '../../data/ids.js';
import { occasionKey } from '../../data/occasions.js';
import { type LongRows, stack, warningsByMeasure } from '../../data/reshape/stack.js';
import type { WaveSet } from '../../data/reshape/wave-names.js';
import { type Column, type Table, pickRows, placesOf, rowPlace, valueAt } from '../../data/table.js';
import { checkCells } from '../../data/to-table.js';
import { type Warning, invalidData } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { show } from '../../runtime/words.js';
import type { Visit } from './timing.js';

export const visitsOf = (sets: readonly WaveSet[]): Visit[] =>
  sets.flatMap(({ measure, waves }) =>
    waves.map(({ column, label }) => ({ label, column: column.name, measure })),
  );

/** Where the measure `time` has each subject's own times, the waves are matched by their occasions. */
export function scheduleByColumns(visits: readonly Visit[], time: string): Schedule {
  const keys = visits.filter(({ measure }) => measure === time).map(({ label }) => occasionKey(label));
  const untimed = visits.find(({ label }) => !keys.includes(occasionKey(label)));
  if (untimed)
    throw invalidData(
      `Column ${show(untimed.column)} has no wave of ${show(time)} to tell its time. Add a column ${show(`${time}_${untimed.label}`)}.`,
    );
  const all = visits.map((visit) => ({ ...visit, time: keys.indexOf(occasionKey(visit.label)) }));
  return { source: 'columns', unit: null, visits: all.sort((a, b) => a.time - b.time) };
}

function checkIds(table: Table, column: Column): void {
  const rows = new Map<unknown, number>();
  readIds(table, column, []).forEach((id, row) => {
    const earlier = rows.get(id);
    if (earlier !== undefined)
      throw invalidData(
        `Column ${show(column.name)} has ${show(id)} in ${rowPlace(table, earlier)} and ${rowPlace(table, row)}, but a table with a column per wave has one row per subject. Correct it, or name another column with \`id\`.`,
      );
    rows.set(id, row);
  });
}

/**
 * A wave that is empty in all `measures` needs no row, except the first: it keeps the place of a subject without any, and
 * starts the clock of `sinceFirstVisit`.
 */
function neededRows(rowCount: number, measures: (Column | undefined)[][], waves: number): LongRows {
  const subjects = new Int32Array(rowCount * waves);
  const occasions = new Int32Array(subjects.length);
  let count = 0;
  for (let subject = 0; subject < rowCount; subject++) {
    for (let wave = 0; wave < waves; wave++) {
      if (wave > 0 && !measures.some(({ [wave]: part }) => part && valueAt(part, subject) !== null)) continue;
      subjects[count] = subject;
      occasions[count++] = wave;
    }
  }
  return { subjects: subjects.subarray(0, count), occasions: occasions.subarray(0, count) };
}

interface Roles {
  id: Column | undefined;
  time: string;
  responses: readonly string[];
  /** Waves that have another role too, and so also stay as they are. */
  reserved?: readonly Column[];
}

export function lengthen(
  table: Table,
  { visits, source }: Schedule,
  roles: Roles,
  warnings: Warning[],
): Table {
  const { id, time, responses, reserved = [] } = roles;
  if (id) checkIds(table, id);
  const times = [...new Set(visits.map((visit) => visit.time))];
  const parts = new Map(responses.map((name) => [name, new Array<Column | undefined>()]));
  const measureOf = new Map<string, string>();
  for (const same of grouped(visits, ({ measure }) => measure ?? '')) {
    const waves: (Column | undefined)[] = times.map(() => undefined);
    for (const { column = '', measure = '', time: when } of same) {
      const twin = waves[times.indexOf(when)];
      if (twin)
        throw invalidData(
          `Columns ${show(twin.name)} and ${show(column)} are both at time ${when}. Give each its own with \`times\`, or list the waves in \`response\`.`,
        );
      waves[times.indexOf(when)] = findColumn(table.columns, column, 'response');
      measureOf.set(column, measure);
      parts.set(measure, waves);
    }
  }
  const kept = table.columns.filter((column) => !measureOf.has(column.name) || reserved.includes(column));
  checkCells(table.rowCount * times.length, 2 + kept.length + parts.size);
  const rows = neededRows(table.rowCount, [...parts.values()], times.length);
  const numbers = (name: string, from: Int32Array, valueOf: (at: number) => number): Column => ({
    kind: 'number',
    name,
    values: new Float64Array(from).map(valueOf),
  });
  const made = [
    ...(id ? [] : [numbers('id', rows.subjects, (row) => row + 1)]),
    ...(source === 'columns' ? [] : [numbers(time, rows.occasions, (wave) => times[wave])]),
    ...[...parts].map(([measure, waves]) => stack(measure, waves, rows)),
  ];
  const isTaken = (name: string) => made.some((column) => column.name === name);
  const carried = kept.map((column) => ({
    ...pickRows(column, rows.subjects),
    name: isTaken(column.name) ? `${column.name} (per subject)` : column.name,
  }));
  return {
    ...table,
    rowCount: rows.subjects.length,
    lengthened: true,
    columns: [...carried, ...made],
    ...placesOf(table, rows.subjects),
    warnings: [...warningsByMeasure(table, measureOf), ...warnings],
  };
}
