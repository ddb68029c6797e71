import { invalidData } from '../../runtime/errors.js';
import { type OptionsOf, checkOptions, optionGroup } from '../../runtime/options.js';
import { columnName, columnNames } from '../../runtime/rules.js';
import { show } from '../../runtime/words.js';
import { findColumn } from '../find-column.js';
import { SUBJECT_ID, columnFor, readSubjects } from '../subjects.js';
import {
  type Column,
  type Table,
  type Value,
  pickRows,
  rowPlace,
  refuseFlawed,
  toLevels,
  valueAt,
} from '../table.js';
import { type DateOptions, dateOptions, holdsDates, readTimes } from '../times.js';
import { formatTimestamp } from '../timestamps.js';
import { type Data, checkCells, toTable } from '../to-table.js';
import { inOrder } from '../variable.js';
import { leftOutWarning, naturalOrder, perSubjectColumns, reshaped } from './reshaped.js';

export const toWideOptions = {
  ...optionGroup('Columns', {
    id: SUBJECT_ID,
    time: { rule: columnName, help: 'The occasion: numbers, dates or labels', otherwise: 'one called time' },
    measures: {
      rule: columnNames,
      help: 'The columns to spread out',
      otherwise: 'those that vary within a subject',
    },
  }),
  ...dateOptions,
};
export type ToWideOptions = OptionsOf<typeof toWideOptions>;

/**
 * From a row per subject and occasion to a row per subject, with a column `measure_time` for each measure and
 * occasion. An occasion that a subject lacks is a gap. Columns with one value per subject are kept.
 *
 * @example
 * toWide([{ id: 1, time: 0, bp: 140 }, { id: 1, time: 6, bp: 128 }]); // id, bp_0, bp_6
 */
export function toWide(data: Data, options?: ToWideOptions): Table {
  const given = checkOptions(options, toWideOptions);
  const table = toTable(data);
  const subjects = readSubjects(table, given.id);
  const time = columnFor(table, 'time', given.time, 'tells the occasions apart');
  const others = table.columns.filter((column) => column !== subjects.column && column !== time);
  const named = given.measures && [
    ...new Set(given.measures.map((name) => findColumn(others, name, 'measures'))),
  ];
  const { carried, varying } = perSubjectColumns(
    others.filter((column) => !named?.includes(column)),
    subjects,
  );
  const measures = named ?? varying;
  if (measures.length === 0) {
    throw invalidData('No column varies within a subject. Name the columns to spread out with `measures`.');
  }

  const { labels, ofRow } = readOccasions(table, time, given);
  const count = subjects.ids.length;
  checkCells(
    count,
    carried.length + measures.length * labels.length,
    'Group the times into fewer occasions.',
  );
  const rowsAt = labels.map(() => new Int32Array(count).fill(-1));
  subjects.ofRow.forEach((subject, row) => {
    const rows = rowsAt[ofRow[row]];
    if (rows[subject] < 0) return void (rows[subject] = row);
    throw invalidData(
      `Subject ${show(subjects.ids[subject])} has ${time.name} ${show(labels[ofRow[row]])} twice, in ` +
        `${rowPlace(table, rows[subject])} and ${rowPlace(table, row)}. Remove or merge one of them.`,
    );
  });
  const spread = measures.flatMap((column) => {
    refuseFlawed(column);
    return labels.map((label, at) => ({ ...pickRows(column, rowsAt[at]), name: `${column.name}_${label}` }));
  });
  return reshaped(table, count, [...carried, ...spread], named && leftOutWarning(varying));
}

function readOccasions(
  table: Table,
  time: Column,
  options: DateOptions,
): { labels: Value[]; ofRow: Int32Array } {
  const dates =
    time.kind === 'text' && holdsDates(time) ? readTimes(table, [time], options)[0].values : undefined;
  const { levels, codes } = toLevels(table.rowCount, (row) =>
    valueAt(time, row) === null ? null : (dates?.[row] ?? valueAt(time, row)),
  );
  if (codes.includes(-1)) {
    const message = `Column ${show(time.name)} is empty in ${rowPlace(table, codes.indexOf(-1))}. Fill it in, or remove the row.`;
    throw invalidData(message);
  }
  checkCells(1, levels.length, 'Group the times into fewer occasions.');
  const sorted = inOrder(levels, time.kind === 'text' ? time.order : undefined, naturalOrder);
  const ranks = new Map(sorted.map((level, rank) => [level, rank]));
  const rankOf = levels.map((level) => ranks.get(level) ?? 0);
  return {
    labels: dates ? sorted.map((level) => formatTimestamp(Number(level))) : sorted,
    ofRow: codes.map((code) => rankOf[code]),
  };
}
