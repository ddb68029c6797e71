// The waves of a measure as one column.
import { levelOrder } from '../level-order.js';
import { type Column, type Table, type TextColumn, toLevels, valueAt } from '../table.js';

/** The rows of a long table: for each, its row of the wide one and its occasion. */
export interface LongRows {
  subjects: Int32Array;
  occasions: Int32Array;
}

/** That of the wave which declares the most levels, unless it lacks some. */
function sharedOrder(stacked: TextColumn, parts: TextColumn[]): Partial<TextColumn> {
  const [{ order, ordinal, labelCodes }] = parts.toSorted(
    (a, b) => (b.order?.length ?? 0) - (a.order?.length ?? 0),
  );
  if (order && !labelCodes && stacked.levels.some((level) => !order.includes(level)))
    return levelOrder(stacked);
  return { ...(order && { order }), ...(ordinal && { ordinal }), ...(labelCodes && { labelCodes }) };
}

/** `parts` has each occasion's column, if there is one. A flaw of any is a flaw of the whole. */
export function stack(
  name: string,
  parts: (Column | undefined)[],
  { subjects, occasions }: LongRows,
): Column {
  const cellAt = (row: number) => {
    const part = parts[occasions[row]];
    return part ? valueAt(part, subjects[row]) : null;
  };
  const texts = parts.filter((part): part is TextColumn => part?.kind === 'text' && part.levels.length > 0);
  if (texts.length === 0)
    return {
      kind: 'number',
      name,
      values: new Float64Array(subjects.length).map((_, row) => Number(cellAt(row) ?? NaN)),
    };
  const column: TextColumn = { kind: 'text', name, ...toLevels(subjects.length, cellAt) };
  const flaw = texts.find((part) => part.flaw)?.flaw;
  return { ...column, ...sharedOrder(column, texts), ...(flaw && { flaw }) };
}

/** What reading noticed about a wave now holds for its measure. `measures` are by the waves' names. */
export function warningsByMeasure({ warnings = [] }: Table, measures: Map<string, string>) {
  return warnings.map((warning) =>
    warning.column === undefined
      ? warning
      : { ...warning, column: measures.get(warning.column) ?? warning.column },
  );
}
