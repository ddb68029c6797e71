// Whether a table with a row per subject is about repeated measures, and how a model of change would read them.
import { levelOrder } from '../data/level-order.js';
import { type FoundSet, type WaveSet, findWaveSets } from '../data/reshape/wave-names.js';
import { namesOf } from '../data/reshape/wave-warnings.js';
import type { Column } from '../data/table.js';
import { asVisits } from '../longitudinal/schedule/as-visits.js';
import { likelyResponses, setCalled } from '../longitudinal/schedule/choose-waves.js';
import { scheduleSentences } from '../longitudinal/schedule/schedule.js';
import { METHODS } from '../methods/index.js';
import type { Method } from '../methods/method.js';
import { orNull } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import type { Request } from './request.js';

export interface WideData {
  method: Method;
  /** The measure to model. */
  set: WaveSet;
  /** The columns of every repeated measure. */
  columns: Set<string>;
  options: { response: string; times: Request['given']['times'] };
  /** Whether the columns are only numbered, and so could be items. */
  isGuess: boolean;
  /** Whether there is so little else that the table is about these. */
  isMain: (otherColumns: number) => boolean;
  sentences: string[];
}

// Two waves show a change, but no trajectory.
const FEWEST_WAVES = 3;

const isMeasurement = (column: Column) =>
  column.kind === 'number'
    ? !column.censored
    : !column.flaw && (column.levels.length <= 2 || Boolean(levelOrder(column).ordinal));

function candidates({ table, given, id, shown, withheld }: Request): (WaveSet & Partial<FoundSet>)[] {
  const columns = table.columns.filter((column) => column !== id);
  if (given.response !== undefined) return [setCalled(columns, given.response, given.times) ?? []].flat();
  if (given.columns) return [];
  const open = shown.filter((column) => column !== id && !withheld.has(column.name));
  return likelyResponses(findWaveSets(open))
    .filter(({ waves }) => waves.length >= FEWEST_WAVES && waves.every(({ column }) => isMeasurement(column)))
    .sort((a, b) => b.waves.length - a.waves.length);
}

export function inspectWaves(request: Request): WideData | undefined {
  const { table, given, id } = request;
  const sets = candidates(request);
  // The method that can take several measures.
  const method = METHODS.find(
    ({ suits, options }) => suits === 'visits' && options.response.rule.syntax?.kind === 'list',
  );
  if (sets.length === 0 || !method) return undefined;
  const [set, ...further] = sets;
  const names = namesOf(set.waves);
  const read = (times: typeof given.times) =>
    asVisits(
      table,
      { ...given, missingCodes: undefined, exclude: undefined, id: id?.name, response: set.measure, times },
      method.options,
    ).schedule;
  const asNamed = given.times ? read(given.times) : orNull(() => read(undefined));
  const times = asNamed ? given.times : Object.fromEntries(names.map((name, at) => [name, at]));
  const schedule = asNamed ?? orNull(() => read(times));
  if (!schedule) return undefined;

  const isGuess = set.kind === 'likely-waves';
  const columns = new Set(sets.flatMap(({ waves }) => namesOf(waves)));
  const unused = schedule.omitted ?? [];
  const sentences = [
    isGuess &&
      `That ${showAll(names, 3)} are waves, and not the items of a questionnaire, is a guess: check it.`,
    ...(asNamed ? scheduleSentences({ schedule, time: '' }) : []),
    !asNamed &&
      `The names of ${showAll(names)} do not tell all their times, so \`times\` only counts them: put in the true ones.`,
    schedule.source === 'order' && 'If they were not evenly spaced, give their `times`.',
    unused.length > 0 && `Not taken for waves: ${showAll(unused)}.`,
    further.length > 0 &&
      `Also measured repeatedly: ${showAll(further.map(({ measure }) => measure))}, which \`response\` can name instead of ${show(set.measure)} or beside it.`,
  ];
  return {
    method,
    set,
    columns,
    options: { response: set.measure, times },
    isGuess,
    isMain: (others) => given.response !== undefined || (isGuess ? 1 : 2) * columns.size >= others,
    sentences: sentences.filter((each) => each !== false),
  };
}

export function waveSentences({ set, sentences }: WideData): string[] {
  return [
    `There is a row per subject, with repeated measures of ${show(set.measure)} in a column per wave.`,
    ...sentences,
    'To cluster columns as they stand instead, name them in `columns`.',
  ];
}

/** For a table that is mostly about something else. */
export function courseSentences({ method, set, isGuess }: WideData): string[] {
  const sentence = `For the trajectory of ${show(set.measure)} over its waves, use ${method.name} with \`response\` set to ${show(set.measure)}.`;
  return isGuess ? [] : [sentence];
}

/** The option `missingCodes`, in which the codes of any wave are those of its measure. */
export function codesByMeasure(codes: [column: string, codes: number[]][], { set }: WideData) {
  const waves = namesOf(set.waves);
  const merged = new Map<string, number[]>();
  for (const [column, ofColumn] of codes) {
    const name = waves.includes(column) ? set.measure : column;
    merged.set(name, [...new Set([...(merged.get(name) ?? []), ...ofColumn])]);
  }
  return merged.size > 0 ? { missingCodes: Object.fromEntries(merged) } : {};
}
