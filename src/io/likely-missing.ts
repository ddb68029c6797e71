// Cells that probably stand for "missing", though neither the file nor `na` says so.
import { clusterSizes } from '../data/labels.js';
import { isNoAnswer } from '../data/no-answer.js';
import { MOST_LEVELS } from '../data/roles.js';
import type { Column, NumberColumn, Table, TextColumn } from '../data/table.js';
import { sentinelWarning } from '../checks/codes.js';
import { counted, listed, show } from '../runtime/words.js';
import type { Declared } from './declared/data-file.js';
import { withEndsAsTyped } from './short-floats.js';

type Warnings = NonNullable<Table['warnings']>;

// Among amounts, a label that only hints at it is enough.
const HINTS_AT_NO_ANSWER =
  /refus|n.?t know|unknown|missing|no answer|not (asked|answered|applicable|available|done)|^n\/?a$/i;

function amongLevels({ name, levels, codes, flaw }: TextColumn): Warnings {
  if (flaw || levels.length > MOST_LEVELS) return [];
  const suspects = [...levels.keys()].filter((code) => isNoAnswer(String(levels[code])));
  if (suspects.length === 0) return [];
  const counts = clusterSizes(codes, levels.length);
  const cells = suspects.map((code) => `${show(levels[code])} in ${counted(counts[code], 'cell')}`);
  const message =
    `Column ${show(name)} has ${listed(cells)}, taken as ${cells.length > 1 ? 'answers' : 'an answer'} like any other. ` +
    'To treat such a level as missing, name its text in `na`.';
  return [{ code: 'likely-sentinel', message, column: name }];
}

function amongNumbers(
  { name, values }: NumberColumn,
  { valueLabels, rounding }: Partial<Declared>,
): Warnings {
  const labelled = [...(valueLabels ?? [])]
    .filter(([, label]) => HINTS_AT_NO_ANSWER.test(label) || isNoAnswer(label))
    .filter(([code]) => values.includes(Number(code)))
    .map(([code, label]) => `${code} for ${show(label)}`);
  if (labelled.length === 0)
    return [sentinelWarning({ name, values: withEndsAsTyped(values, rounding) }) ?? []].flat();
  const message = `Column ${show(name)} has ${listed(labelled)}, which the file does not declare missing. If it is, name it with \`missingCodes\`.`;
  return [{ code: 'likely-sentinel', message, column: name }];
}

/** `declared` is what the file says of the column, if anything. */
export function likelyMissingWarnings(column: Column, declared: Partial<Declared> = {}): Warnings {
  return column.kind === 'text' ? amongLevels(column) : amongNumbers(column, declared);
}
