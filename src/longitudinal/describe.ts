import { perSubjectColumns } from '../data/reshape/reshaped.js';
import { RESERVED } from '../data/roles.js';
import type { Subjects } from '../data/subjects.js';
import type { Table } from '../data/table.js';
import { type Groups, describeTable, labelsOf } from '../synthesize/describe.js';

/** Describes the columns that hold one value per subject. Those that are not `used` are set aside for the `reason`, unless they are `related`. */
export function describeSubjects(
  table: Table,
  subjects: Subjects,
  used: string[],
  labels: number[],
  k: number,
  reason: string,
  related: readonly string[],
  weighting?: Omit<Groups, 'labels' | 'k' | 'clustered' | 'id'>,
) {
  const id = subjects.column.name;
  const others = table.columns.filter(({ name }) => name !== id && !used.includes(name));
  const { carried, varying } = perSubjectColumns(others, subjects);
  const covariates = perSubjectColumns(
    table.columns.filter(({ name }) => name !== id && used.includes(name)),
    subjects,
  ).carried;
  const description = describeTable(
    { kind: 'table', rowCount: labels.length, columns: [...carried, ...covariates] },
    { labels, k, clustered: [], id, ...weighting },
  );
  description.skipped.push(
    ...varying.map(({ name }) => ({ column: name, reason: 'it varies within subjects' })),
  );
  return {
    description: { ...description, ...labelsOf(table) },
    setAside: [
      { column: id, reason: 'it is the id' },
      ...others.map(({ name }) => ({ column: name, reason: related.includes(name) ? RESERVED : reason })),
    ],
  };
}
