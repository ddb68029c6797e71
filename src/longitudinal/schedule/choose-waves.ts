// Which columns of a wide table are the responses: those that `response` names, or the one clear set.
import { columnCalled, findColumn } from '../../data/find-column.js';
import {
  type FoundSet,
  UNNAMED,
  type WaveSet,
  findWaveSets,
  measureKey,
  splitWaveName,
  waveFinder,
} from '../../data/reshape/wave-names.js';
import { namesOf } from '../../data/reshape/wave-warnings.js';
import type { Column } from '../../data/table.js';
import { holdsDates } from '../../data/times.js';
import type { TimesOption } from '../../data/visits.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { isRecord } from '../../runtime/rules.js';
import { show, showAll } from '../../runtime/words.js';
import { isCalled } from './timing.js';

export interface Chosen {
  sets: WaveSet[];
  /** Whether the columns were listed, so that their order is the user's. */
  listed: boolean;
  warnings: Warning[];
}

const CLOCK_NAMES = /^(?:visit|interview|exam)?(?:age|date|time|day|week|month|year)s?(?:at)?$/;

/** Whether it says when each wave was, as age_1 and age_2 do. */
export const isClockSet = ({ measure, waves }: WaveSet): boolean =>
  CLOCK_NAMES.test(measureKey(measure)) ||
  waves.some(({ column }) => column.kind === 'text' && holdsDates(column));

/** The sets that can be responses: those whose names tell occasions, or for lack of any those that are likely waves. */
export function likelyResponses(sets: readonly FoundSet[]): FoundSet[] {
  const measured = sets.filter((set) => !isClockSet(set));
  const clear = measured.filter(({ kind }) => kind === 'waves');
  return clear.length > 0 ? clear : measured.filter(({ kind }) => kind === 'likely-waves');
}

/** With the columns whose names tell no occasion, where `times` gives them one. */
export function withTimed(set: WaveSet, times: TimesOption | undefined): WaveSet {
  const isTimed = ({ column, label }: WaveSet['others'][0]) =>
    isRecord(times)
      ? Object.keys(times).some((key) => isCalled(key, { column: column.name, label }))
      : set.waves.length < 2 && (times !== undefined || set.waves.length === 0);
  return {
    ...set,
    waves: [...set.waves, ...set.others.filter(isTimed)],
    others: set.others.filter((each) => !isTimed(each)),
  };
}

/** "bdi_pre to bdi_8m", as in SPSS, is those two and all between. */
function expandRange(columns: readonly Column[], name: string): string[] {
  const ends = columnCalled(columns, name)
    ? []
    : name.split(/ to |\.\./i).map((end) => columnCalled(columns, end.trim()));
  if (ends.length !== 2 || !ends[0] || !ends[1]) return [name];
  const [from, to] = [columns.indexOf(ends[0]), columns.indexOf(ends[1])];
  return from < to ? columns.slice(from, to + 1).map((column) => column.name) : [name];
}

function commonStart(names: readonly string[]): string {
  let start = names[0];
  while (!names.every((name) => name.startsWith(start))) start = start.slice(0, -1);
  return /^(.+)[\s_.-]/.exec(start)?.[1] ?? UNNAMED;
}

/** Columns whose names do not show that they are waves are taken for such only with `times`. */
function listedSets(listed: readonly Column[], times: TimesOption | undefined): WaveSet[] | undefined {
  const measures = listed.flatMap(({ name }) => splitWaveName(name)?.measure ?? []);
  const sets = grouped(measures, measureKey)
    .map(([measure]) => waveFinder(listed)(measure))
    .filter(({ waves }) => waves.length > 1);
  const inOrder = (waves: WaveSet['waves']) =>
    waves.toSorted((a, b) => listed.indexOf(a.column) - listed.indexOf(b.column));
  if (sets.length === 1 && sets[0].waves.length + sets[0].others.length === listed.length)
    return [{ ...sets[0], waves: inOrder([...sets[0].waves, ...sets[0].others]), others: [] }];
  if (sets.flatMap(({ waves }) => waves).length === listed.length)
    return sets.map((set) => ({ ...set, waves: inOrder(set.waves), others: [] }));
  if (times === undefined || listed.length < 2) return undefined;
  const waves = listed.map((column) => ({ column, label: column.name }));
  return [{ measure: commonStart(namesOf(waves)), waves, others: [] }];
}

/** The waves of the measure that a name such as bdi, bdi_ or bdi* stands for, if there are several. */
export function setCalled(
  columns: readonly Column[],
  name: string,
  times?: TimesOption,
): WaveSet | undefined {
  const set = withTimed(waveFinder(columns)(name.replace(/^[*_.]+|[*_.]+$/g, '') || name), times);
  return set.waves.length > 1 ? set : undefined;
}

/** Undefined if the names are not those of waves. */
export function namedWaves(
  columns: readonly Column[],
  response: readonly string[],
  times: TimesOption | undefined,
): Chosen | undefined {
  const names = response.flatMap((name) => expandRange(columns, name));
  const listed = names.flatMap((name) => columnCalled(columns, name) ?? []);
  const ofList =
    listed.length === names.length && new Set(listed).size === listed.length && listedSets(listed, times);
  const byMeasure = names.flatMap((name) => setCalled(columns, name, times) ?? []);
  if (byMeasure.length === names.length) return { sets: byMeasure, listed: false, warnings: [] };
  if (ofList) return { sets: ofList, listed: true, warnings: [] };
  // Beside waves, a name that is neither a column nor a measure is misspelled.
  if (byMeasure.length > 0 || findWaveSets(listed).length > 0)
    for (const name of names) if (!setCalled(columns, name, times)) findColumn(columns, name, 'response');
  return undefined;
}

/** Undefined if no set of columns is likely to be waves. */
export function likelyWaves(columns: readonly Column[], times: TimesOption | undefined): Chosen | undefined {
  const all = likelyResponses(findWaveSets(columns));
  const keys = isRecord(times) ? Object.keys(times) : [];
  const named = all.filter(({ waves, others }) =>
    namesOf([...waves, ...others]).some((name) => keys.includes(name)),
  );
  const areColumns = keys.length > 1 && keys.every((key) => columnCalled(columns, key));
  if (named.length === 0 && areColumns) return namedWaves(columns, keys, times);
  const sets = named.length > 0 ? named : all;
  if (sets.length === 0) return undefined;
  if (sets.length > 1)
    throw new LacunaError(
      'invalid-option',
      `The table has a column per wave for several measures: ${showAll(
        sets.map(({ measure }) => measure),
        20,
      )}. Say which to model with \`response\`.`,
    );
  const [set] = sets;
  const message = `Columns ${showAll(namesOf(set.waves))} were taken for waves of ${show(set.measure)}, which is a guess: they could be the items of a questionnaire. If they are waves, name the measure in \`response\`.`;
  const warnings = set.kind === 'waves' || times ? [] : [{ code: 'waves-guessed' as const, message }];
  return { sets: [withTimed(set, times)], listed: false, warnings };
}

/** For a table that has neither a column of times nor waves that could be told. */
export function neitherShapeError(
  columns: readonly Column[],
  response: readonly string[] | undefined,
): LacunaError {
  const numbered = findWaveSets(columns).filter((set) => !isClockSet(set));
  const wide = response
    ? `\`response\` (${showAll(response)}) names no waves`
    : numbered.length > 0
      ? `${showAll(namesOf(numbered[0].waves), 3)} look like items rather than waves`
      : 'no columns are named like waves';
  const measures = numbered.length > 0 ? ` (${showAll(numbered.map(({ measure }) => measure))})` : '';
  return new LacunaError(
    'unknown-column',
    `No column is called "time", and ${wide}. With a row per visit, name the column that says when each response was measured with \`time\`. ` +
      `With a column per wave, name the measure${measures} in \`response\`, or list its columns there and give their \`times\`. The columns are ${showAll(columns.map(({ name }) => name))}.`,
  );
}
