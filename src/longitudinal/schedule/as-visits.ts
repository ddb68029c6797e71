// The step before a method for visits: a wide table becomes a long one, and words for times become numbers.
import type { Schedule } from '../../data/clock.js';
import { columnCalled, findIdColumn } from '../../data/find-column.js';
import { type WaveSet, findWaveSets, waveFinder } from '../../data/reshape/wave-names.js';
import { bareNameWarning, namesOf, notWavesWarning } from '../../data/reshape/wave-warnings.js';
import type { SetAside } from '../../data/roles.js';
import { LEAST_MEAN_VISITS, SUBJECT_NAMES } from '../../data/subjects.js';
import { type Column, type Table, typedAt, valueAt } from '../../data/table.js';
import { labelsRemedy } from '../../data/times.js';
import { withRemediesForVisits } from '../../data/to-table.js';
import type { TimesOption } from '../../data/visits.js';
import { type Warning, optionError } from '../../runtime/errors.js';
import { type Declarations, jsonCopy } from '../../runtime/options.js';
import { isRecord } from '../../runtime/rules.js';
import { counted, show, showAll } from '../../runtime/words.js';
import {
  type Chosen,
  isClockSet,
  likelyWaves,
  namedWaves,
  neitherShapeError,
  setCalled,
} from './choose-waves.js';
import { holdsOccasions, visitsIn, withScheduledTimes } from './labelled-times.js';
import { lengthen, scheduleByColumns, visitsOf } from './lengthen.js';
import { type Visit, inOrderOfTime, orderWarning, scheduleFor } from './timing.js';

interface Given {
  id?: string;
  time?: string;
  response?: string | readonly string[];
  times?: TimesOption;
  sinceFirstVisit?: boolean;
  missingCodes?: Readonly<Record<string, readonly number[]>>;
}

export interface AsVisits<Options> {
  table: Table;
  /** The options, as they apply to that table. */
  given: Options;
  schedule?: Schedule;
  /** What the settings must hold to repeat the run on the table as it came. */
  settings?: { id: string | null; response: unknown };
}

function rowsPerSubject(table: Table, id: Column | undefined): number {
  const column = id ?? table.columns.find(({ name }) => SUBJECT_NAMES.test(name));
  if (!column) return 1;
  const ids = new Set<unknown>();
  let rows = 0;
  for (let row = 0; row < table.rowCount; row++) {
    const each = typedAt(column, row);
    if (each === null) continue;
    ids.add(each);
    rows++;
  }
  return rows / Math.max(1, ids.size);
}

/** The options that name columns, other than those which find the waves, each with its names. */
function namesByOption(given: Given, declared: Declarations): [option: string, names: string[]][] {
  return Object.entries(given).flatMap(([option, value]: [string, unknown]) => {
    if (
      ['id', 'time', 'times', 'response', 'missingCodes'].includes(option) ||
      !Object.hasOwn(declared, option)
    )
      return [];
    const syntax = JSON.stringify(declared[option].rule.syntax ?? null);
    if (isRecord(value)) return syntax.includes('"byColumn"') ? [[option, Object.keys(value)]] : [];
    return syntax.includes('"column"') ? [[option, [value].flat().map(String)]] : [];
  });
}

/** The waves that an option gives another role, as a baseline among the `covariates`. What describes a measure cannot name one wave. */
function reservedWaves(
  table: Table,
  sets: readonly WaveSet[],
  given: Given,
  declared: Declarations,
): Column[] {
  const values = new Map(Object.entries(given));
  return namesByOption(given, declared).flatMap(([option, names]) =>
    names.flatMap((name) => {
      const column = columnCalled(table.columns, name);
      const set = sets.find(({ waves }) => waves.some((wave) => wave.column === column));
      if (!column || !set || set.measure.toLowerCase() === name.toLowerCase()) return [];
      if (option !== 'categorical' && !isRecord(values.get(option))) return column;
      throw optionError(
        `\`${option}\` names ${show(name)}, which is one wave of ${show(set.measure)}. Name the measure instead.`,
      );
    }),
  );
}

/** A code for missing in a measure or one of its waves is one in all its waves, also those that stay columns of the `long` table. */
function codesByMeasure(
  codes: Given['missingCodes'],
  visits: readonly Visit[],
  columns: readonly Column[],
  long: Table,
) {
  if (!codes) return undefined;
  const wavesOf = waveFinder(columns);
  const families = [...new Set(visits.flatMap(({ measure }) => measure ?? []))].map((measure) => [
    measure,
    ...visits.flatMap((visit) => (visit.measure === measure ? (visit.column ?? []) : [])),
    ...namesOf(wavesOf(measure).waves),
  ]);
  const remaining = new Set(long.columns.map(({ name }) => name));
  const merged = new Map<string, number[]>();
  for (const [name, ofColumn] of Object.entries(codes)) {
    const family = families.find((names) => names.some((each) => each.toLowerCase() === name.toLowerCase()));
    for (const key of family?.filter((each) => remaining.has(each)) ?? [name])
      merged.set(key, [...new Set([...(merged.get(key) ?? []), ...ofColumn])]);
  }
  return Object.fromEntries(merged);
}

/** Where all have the same times, `sinceFirstVisit` may be meant to start at a subject's first response, which it does not. */
function firstWaveWarning({ source, visits }: Schedule, responses: string[], table: Table): Warning[] {
  if (source === 'columns') return [];
  const first = visits
    .filter(({ time, measure = '' }) => time === visits[0].time && responses.includes(measure))
    .flatMap(({ column = '' }) => columnCalled(table.columns, column) ?? []);
  let late = 0;
  for (let row = 0; row < table.rowCount; row++)
    if (first.every((column) => valueAt(column, row) === null)) late++;
  const message = `Time counts from the first wave (${show(visits[0].column)}) for everyone, also for ${counted(late, 'subject')} without a response then. If they joined later, name columns of each subject's own times with \`time\`, or give a row per visit.`;
  return late > 0 ? [{ code: 'empty-first-wave', message }] : [];
}

function setWarnings({ sets, listed }: Chosen, reserved: readonly Column[]): Warning[] {
  return sets.flatMap(({ measure, waves, others }) => [
    ...(listed ? [] : bareNameWarning(measure, waves)),
    ...notWavesWarning(measure, others, 'If any is a wave, give its time with `times`.'),
    ...notWavesWarning(
      measure,
      listed ? [] : waves.filter(({ column }) => reserved.includes(column)),
      'Another option gives it a role. To use it as a wave too, list the waves in `response`.',
    ),
  ]);
}

function ownTimesWarning(columns: readonly Column[]): Warning[] {
  const clock = findWaveSets(columns).find(isClockSet);
  if (!clock) return [];
  const message = `Columns ${showAll(namesOf(clock.waves), 3)} may hold each subject's own times, which were not used. To use them, set \`time\` to ${show(clock.measure)}.`;
  return [{ code: 'times-from-order', message }];
}

function fromWide<Options extends Given>(
  table: Table,
  id: Column | undefined,
  chosen: Chosen,
  given: Options,
  declared: Declarations,
): AsVisits<Options> {
  const columns = table.columns.filter((column) => column !== id);
  const reserved = reservedWaves(table, chosen.sets, given, declared);
  const sets = chosen.sets.map((set) =>
    chosen.listed ? set : { ...set, waves: set.waves.filter(({ column }) => !reserved.includes(column)) },
  );
  const responses = sets.map(({ measure }) => measure);
  const clock = given.time === undefined ? undefined : setCalled(columns, given.time);
  if (clock && given.times)
    throw optionError(
      "`time` names the columns of each subject's own times, so `times` has no use. Leave one out.",
    );
  const covariates = namesByOption(given, declared).flatMap(([option, names]) =>
    /covariates$/i.test(option) ? names : [],
  );
  const varying = [...new Set(covariates)].flatMap((name) =>
    columnCalled(columns, name) || responses.includes(name) ? [] : (setCalled(columns, name) ?? []),
  );
  const all = visitsOf([...sets, ...varying, ...(clock ? [clock] : [])]);
  const visits = chosen.listed ? all : inOrderOfTime(all);
  const schedule = clock ? scheduleByColumns(visits, clock.measure) : scheduleFor(visits, given.times);
  const isFree = (name: string) => !columnCalled(table.columns, name) && !responses.includes(name);
  const time =
    clock?.measure ?? given.time ?? ['time', schedule.unit ?? 'wave'].find(isFree) ?? 'time of wave';
  const warnings = [
    ...chosen.warnings,
    ...setWarnings(chosen, reserved),
    ...orderWarning(schedule),
    ...(schedule.source === 'order' ? ownTimesWarning(columns) : []),
    ...(given.sinceFirstVisit ? firstWaveWarning(schedule, responses, table) : []),
  ];
  const takesList = declared.response.rule.syntax?.kind === 'list';
  if (!takesList && responses.length > 1)
    throw optionError(
      `\`times\` names waves of ${showAll(responses)}, but this method takes one \`response\`.`,
    );
  const response = takesList ? responses : responses[0];
  const isUsed = (name: string) => visits.some(({ column }) => column === name);
  const omitted = responses
    .map(waveFinder(columns))
    .flatMap(({ waves, others }) => namesOf([...waves, ...others]))
    .filter((name) => !isUsed(name));
  const long = lengthen(table, schedule, { id, time, responses, reserved }, warnings);
  return {
    table: withRemediesForVisits(long),
    given: {
      ...given,
      time,
      response,
      missingCodes: codesByMeasure(given.missingCodes, visits, columns, long),
    },
    schedule: { ...schedule, omitted, reused: reserved.map(({ name }) => name).filter(isUsed) },
    settings: { id: id?.name ?? null, response: given.response ?? (chosen.listed ? null : response) },
  };
}

function fromLong<Options extends Given>(
  table: Table,
  time: Column | undefined,
  given: Options,
): AsVisits<Options> {
  if (!time || (given.times === undefined && !holdsOccasions(time))) return { table, given };
  const visits = visitsIn(time);
  const schedule = scheduleFor(
    visits,
    given.times,
    ` These are the values of column ${show(time.name)}.${labelsRemedy(time)}`,
  );
  const warnings = [...(table.warnings ?? []), ...orderWarning(schedule)];
  return { table: { ...withScheduledTimes(table, time, schedule), warnings }, given, schedule };
}

/** `declared` are the method's options. A table with a row per visit and numbers or dates for times comes back as it is. */
export function asVisits<Options extends Given>(
  table: Table,
  given: Options,
  declared: Declarations,
): AsVisits<Options> {
  const id = findIdColumn(table, given.id);
  const time = columnCalled(table.columns, given.time ?? 'time');
  const response = given.response === undefined ? undefined : [given.response].flat();
  const columns = table.columns.filter((column) => column !== id);
  // A wide table may have a column called time too, for follow-up.
  const hasColumns = time && (response ?? ['response']).every((name) => columnCalled(columns, name));
  const isTimeNamed = time && given.time !== undefined && !setCalled(columns, given.time);
  const isLong = isTimeNamed || (hasColumns && !response);
  if (isLong) return fromLong(table, time, given);
  const visitsEach = rowsPerSubject(table, id);
  if (visitsEach >= LEAST_MEAN_VISITS || (hasColumns && visitsEach > 1)) return fromLong(table, time, given);

  const chosen = response ? namedWaves(columns, response, given.times) : likelyWaves(columns, given.times);
  if (chosen) return fromWide(table, id, chosen, given, declared);
  if (!time && given.time === undefined) throw neitherShapeError(columns, response);
  return fromLong(table, time, given);
}

/** The result of a fit to the table of `asVisits`, with what it takes to read such data again. */
export function withSchedule<Result extends { settings: object; model: object; setAside: SetAside[] }>(
  result: Result,
  { given, schedule, settings }: AsVisits<Given>,
): Result {
  return {
    ...result,
    // The ids were made here, and are no column of the user's.
    setAside: result.setAside.filter(({ column }) => settings?.id !== null || column !== 'id'),
    settings: { ...result.settings, ...jsonCopy({ ...settings, times: given.times ?? null }) },
    model: { ...result.model, ...(schedule && { schedule }) },
  };
}
