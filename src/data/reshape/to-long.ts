import { LacunaError, invalidData } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { type OptionsOf, optionGroup, readOptions } from '../../runtime/options.js';
import { listOf, text } from '../../runtime/rules.js';
import { show, showAll } from '../../runtime/words.js';
import { findIdColumn } from '../find-column.js';
import { readIds } from '../ids.js';
import { timeOccasions } from '../occasion-times.js';
import { ID } from '../roles.js';
import { withCenturies } from '../short-years.js';
import { type Column, type Table, pickRows, refuseFlawed } from '../table.js';
import { type Data, checkCells, toTable } from '../to-table.js';
import { naturalOrder, reshaped } from './reshaped.js';
import { stack } from './stack.js';
import { type FoundSet, findWaveSets, waveFinder } from './wave-names.js';
import { bareNameWarning, notWavesWarning } from './wave-warnings.js';

export const toLongOptions = optionGroup('Columns', {
  id: ID,
  time: { rule: text, default: 'time', help: 'What to call the new column of occasions' },
  measures: {
    rule: listOf(text),
    help: 'The measures: bp gathers bp_0, bp.6, bp12, T1_bp and bp_end',
    otherwise: 'names that recur with an occasion or a number',
  },
});
export type ToLongOptions = OptionsOf<typeof toLongOptions>;

/** By measure, then occasion. */
type Gathered = Map<string, Map<string, Column>>;

function splitName(
  name: string,
  measures: readonly string[] | undefined,
): [measure: string, occasion: string] | undefined {
  if (!measures) {
    const match = /^(.+)_([^_]*\d[^_]*)$/.exec(name) ?? /^(.+?)\.(-?\d[\d.]*)$/.exec(name);
    return match ? [match[1], match[2]] : undefined;
  }
  for (const measure of measures.toSorted((a, b) => b.length - a.length)) {
    const rest = name.toLowerCase().startsWith(measure.toLowerCase()) ? name.slice(measure.length) : '';
    if (/^([_. ].|\d)/.test(rest)) return [measure, rest.replace(/^[_. ]/, '')];
  }
  return undefined;
}

/** The measures that recur beside words for occasions, or before an ending with a digit. For lack of any, those like BDI1 to BDI3. */
function likelyMeasures(columns: readonly Column[], sets: readonly FoundSet[]): string[] {
  const clear = sets.filter(({ kind }) => kind === 'waves');
  const taken = new Set(clear.flatMap(({ waves }) => waves.map(({ column }) => column)));
  const rest = columns.flatMap((column) =>
    taken.has(column) ? [] : (splitName(column.name, undefined)?.[0] ?? []),
  );
  const recurring = grouped(rest, (measure) => measure).filter(({ length }) => length > 1);
  const measures = [...clear.map(({ measure }) => measure), ...recurring.map(([measure]) => measure)];
  if (measures.length > 0) return [...new Set(measures)];
  return sets.flatMap(({ kind, measure }) => (kind === 'likely-waves' ? measure : []));
}

function gather(columns: readonly Column[], named: readonly string[] | undefined) {
  const found = named ? [] : findWaveSets(columns);
  const measures = named ?? likelyMeasures(columns, found);
  const sets = measures.map(waveFinder(columns));
  const places = new Map<Column, [measure: string, occasion: string]>();
  // A column that two measures could claim goes to the one with the longer name.
  for (const { measure, waves } of sets.toSorted((a, b) => a.measure.length - b.measure.length))
    for (const { column, label } of waves) places.set(column, [measure, label]);

  const gathered: Gathered = new Map();
  const used = new Set<Column>();
  for (const column of columns) {
    const [measure, occasion] = places.get(column) ?? splitName(column.name, named) ?? [];
    if (measure === undefined || occasion === undefined || !measures.includes(measure)) continue;
    const occasions = gathered.get(measure) ?? new Map<string, Column>();
    const twin = occasions.get(occasion);
    if (twin)
      throw invalidData(
        `Columns ${show(twin.name)} and ${show(column.name)} are the same occasion. Rename one.`,
      );
    gathered.set(measure, occasions.set(occasion, column));
    used.add(column);
  }
  const absent = named?.find((measure) => (gathered.get(measure)?.size ?? 0) === 0);
  if (absent !== undefined) {
    throw new LacunaError(
      'unknown-column',
      `\`measures\` names ${show(absent)}, but no column is called like ${show(`${absent}_1`)}.`,
    );
  }
  if (gathered.size === 0)
    throw invalidData(
      'No columns are named like bp_1 and bp_2, or bp_pre and bp_3m. Name the measures with `measures`.',
    );
  const warnings = sets.flatMap(({ measure, waves, others }) => [
    ...bareNameWarning(measure, waves),
    ...notWavesWarning(
      measure,
      others.filter(({ column }) => !used.has(column)),
      `To gather any such column, call it like ${show(`${measure}_end`)} and name the measure in \`measures\`.`,
    ),
  ]);
  for (const { measure, waves } of found) {
    const left = waves.filter(({ column }) => !used.has(column));
    warnings.push(
      ...notWavesWarning(measure, left, 'If they are waves and not items, name the measure in `measures`.'),
    );
  }
  return { gathered, used, warnings };
}

/** In the order of their times, if they tell them. */
function sortedLabels(labels: string[]): string[] {
  const { times } = timeOccasions(labels);
  const timeOf = new Map(
    labels.map((label, at) => [label, Number.isNaN(times[at]) ? Number.MAX_VALUE : times[at]]),
  );
  return labels.toSorted((a, b) => Number(timeOf.get(a)) - Number(timeOf.get(b)) || naturalOrder(a, b));
}

/**
 * From a row per subject to a row per subject and occasion, gaps included. The reverse of `toWide`.
 *
 * @example
 * toLong([{ id: 1, bp_0: 140, bp_6: 128 }]); // id, time, bp
 */
export function toLong(data: Data, options?: ToLongOptions): Table {
  const { id, time, measures } = readOptions(options, toLongOptions);
  const table = toTable(data);
  const idColumn = findIdColumn(table, id);
  const warnings: NonNullable<Table['warnings']> = [];
  const ids = readIds(table, idColumn, warnings);
  const others = table.columns.filter((column) => column !== idColumn);
  const { gathered, used, warnings: aboutWaves } = gather(others, measures);
  for (const column of used) refuseFlawed(column);
  const kept = others.filter((column) => !used.has(column));

  const labels = sortedLabels([
    ...new Set([...gathered.values()].flatMap((occasions) => [...occasions.keys()])),
  ]);
  const numeric =
    labels.every((label) => /^-?\d+(\.\d+)?$/.test(label)) &&
    new Set(labels.map(Number)).size === labels.length;
  const numbers = withCenturies(labels).map(Number);
  if (numeric && numbers.some((number, at) => number !== Number(labels[at])))
    warnings.push({
      code: 'times-from-order',
      message: `The numbers in the names (${showAll(labels)}) were taken for the years ${numbers[0]} to ${numbers[numbers.length - 1]}. If they are not, add their unit to the names.`,
    });
  const length = table.rowCount * labels.length;
  checkCells(length, 2 + kept.length + gathered.size);
  const sourceRows = new Int32Array(length).map((_, row) => Math.floor(row / labels.length));
  const rows = { subjects: sourceRows, occasions: sourceRows.map((_, row) => row % labels.length) };
  const occasions: Column = numeric
    ? {
        kind: 'number',
        name: time,
        values: new Float64Array(length).map((_, row) => numbers[row % labels.length]),
      }
    : { kind: 'text', name: time, levels: labels, codes: rows.occasions };

  const stacked = [...gathered].map(([measure, byOccasion]) => {
    const parts = labels.map((label) => byOccasion.get(label));
    return stack(measure, parts, rows);
  });
  const subject: Column = idColumn ?? { kind: 'number', name: 'id', values: Float64Array.from(ids, Number) };
  const columns = [
    ...[subject, ...kept].map((column) => pickRows(column, sourceRows)),
    occasions,
    ...stacked,
  ];
  return reshaped(table, length, columns, [...warnings, ...aboutWaves]);
}
