// Which columns of a wide table are one measure at several times: bdi_pre, bdi_2m, T1_BDI, BDI3.
import { grouped } from '../../runtime/grouped.js';
import { distinctCells } from '../encoding.js';
import { areConsecutive } from '../occasion-times.js';
import { isBaseline, occasionKey, readOccasion } from '../occasions.js';
import type { Column } from '../table.js';

export interface Wave {
  column: Column;
  /** The part of its name that tells the occasion. */
  label: string;
}

export interface WaveSet {
  measure: string;
  waves: Wave[];
  /** Columns named like the waves, whose names tell no occasion: bdi_change. */
  others: Wave[];
}

/** The measure of columns that are called only by their occasion, as "Week 12". */
export const UNNAMED = 'response';

const LONGEST_NAME = 100;
const EDGES = /^[\s_.:([-]+|[\s_.:([-]+$/g;
const BOUNDARY =
  /(?<=[\s_.:([-])(?=[^\s_.])|(?<=[^\s_.:([-])(?=[\s_.:([-])|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu}{2})(?=\p{Ll})/gu;
// Names of eight letters had no room for a separator.
const RUN_TOGETHER = /^(\p{L}{2,}\d*?)(pre|post|fu\d*)$/iu;

const trimmed = (text: string) => text.replace(EDGES, '');
export const measureKey = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
const boundariesOf = (name: string) => Array.from(name.matchAll(BOUNDARY), ({ index }) => index);

/** Without what parts it from the measure. The minus of bp_-3 stays. */
const labelIn = (text: string) => text.replace(/^(?:[\s_.:([]+|-)|[\s_.:)\]-]+$/g, '');

/** The d of vitamin_d_1 is no day. */
const isOccasion = (label: string) =>
  !/^\p{L}[\s_.-]|[\s_.-]\p{L}$/u.test(label) && readOccasion(label) !== undefined;

/** The longest part of a name that is an occasion: at its end, else its start, else within. A bare number comes last. */
export function splitWaveName(name: string): { measure: string; label: string } | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  if (isOccasion(name)) return { measure: UNNAMED, label: name };
  const cuts = boundariesOf(name);
  const spans = [
    ...cuts.map((from) => [from, name.length]),
    ...cuts.toReversed().map((to) => [0, to]),
    ...cuts.flatMap((from, at) =>
      cuts
        .slice(at + 1, at + 5)
        .reverse()
        .map((to) => [from, to]),
    ),
  ];
  let numbered: { measure: string; label: string } | undefined;
  for (const [from, to] of spans) {
    const label = labelIn(name.slice(from, to));
    if (!isOccasion(label)) continue;
    const measure = [name.slice(0, from), name.slice(to)].map(trimmed).filter(Boolean).join('_');
    if (measure === '') continue;
    // phq9.3m is at 3 months.
    if (/^\p{L}\d+\.\d/u.test(name.slice(from - 1)) && from > 0) continue;
    if (readOccasion(label)?.kind !== 'number') return { measure, label };
    if (to === name.length) numbered ??= { measure, label };
  }
  const joined = RUN_TOGETHER.exec(name);
  return joined ? { measure: joined[1], label: joined[2] } : numbered;
}

/** What is left of a name that begins or ends with the measure, and whether the two are separate words. */
function besideMeasure(name: string, measure: string): { label: string; apart: boolean } | undefined {
  const [text, stem] = [name.toLowerCase(), measure.toLowerCase()];
  const leads = text.startsWith(stem);
  if (!leads && !text.endsWith(stem)) return undefined;
  const cut = leads ? stem.length : name.length - stem.length;
  if (/^\d\d$/.test(name.slice(cut - 1, cut + 1))) return undefined;
  return {
    label: labelIn(leads ? name.slice(cut) : name.slice(0, cut)),
    apart: boundariesOf(name).includes(cut),
  };
}

/** Finds the waves of any measure among these columns. A column with the measure's bare name is its baseline, unless another is. */
export function waveFinder(columns: readonly Column[]): (measure: string) => WaveSet {
  const splits = columns.map(({ name }) => splitWaveName(name));
  const keys = splits.map((split) => (split ? measureKey(split.measure) : ''));
  const byKey = new Map(grouped([...columns.keys()], (at) => keys[at]).map((same) => [keys[same[0]], same]));
  const names = columns.map(({ name }) => name.toLowerCase());
  const occasionAt = (at: number) => occasionKey(splits[at]?.label ?? '');
  return (measure) => {
    const set: WaveSet = { measure, waves: [], others: [] };
    const [key, stem] = [measureKey(measure), measure.toLowerCase()];
    const occasionKeys = new Set(byKey.get(key)?.map(occasionAt));
    // Beside bdi_2m, bdi_som_2m belongs with bdi_som_3m.
    const hasOwnSet = (at: number) =>
      Number(byKey.get(keys[at])?.length) > 1 && occasionKeys.has(occasionAt(at));
    let bare: Column | undefined;
    columns.forEach((column, at) => {
      const isOwn = key !== '' && keys[at] === key;
      if (!isOwn && !names[at].includes(stem)) return;
      const beside = besideMeasure(column.name, measure);
      if (beside?.label === '') bare = column;
      else if (isOwn) set.waves.push({ column, label: splits[at]?.label ?? '' });
      else if (beside && isOccasion(beside.label) && (beside.apart || key.length > 2))
        set.waves.push({ column, label: beside.label });
      else if (beside?.apart && !hasOwnSet(at)) set.others.push({ column, label: beside.label });
    });
    if (!bare || measure === UNNAMED) return set;
    const occasions = set.waves.map(({ label }) => readOccasion(label));
    const hasBaseline = occasions.some(
      (each) => isBaseline(each) || (each?.kind !== 'stage' && each?.value === 0),
    );
    if (hasBaseline) set.others.unshift({ column: bare, label: bare.name });
    else set.waves.unshift({ column: bare, label: 'baseline' });
    return set;
  };
}

export interface FoundSet extends WaveSet {
  /** What the columns are: waves by their names, or only numbered and so likely waves or likely items. */
  kind: 'waves' | 'likely-waves' | 'likely-items';
}

const ITEM_NAMES =
  /^(?:.{1,2}|response)$|(?:^|[^a-z])(?:q|qn|question|i|it|item|var|variable|col|column|feature|factor|pc|dim|dx|diag|sym|symptom|gene|marker|indicator|rep|repwt|reading)s?$/i;
// An item's answers run at most from 0 to 10.
const MOST_ANSWERS = 11;
const MOST_NUMBERED_WAVES = 12;

function kindOf({ measure, waves }: WaveSet): FoundSet['kind'] | undefined {
  const occasions = waves.flatMap(({ column, label }) =>
    measureKey(column.name) === measureKey(measure) ? [] : (readOccasion(label) ?? []),
  );
  const numbers = occasions.map(({ value }) => value).sort((a, b) => a - b);
  // v1 to v20 and d1 to d9 are as likely to be any variables.
  const areBare =
    occasions.every(({ kind }) => kind === 'number') ||
    (measure === UNNAMED && waves.every(({ label }) => /^[^t]\d+$/i.test(label)));
  // Occasions count from 0 or 1, so free_t3 and free_t4 are hormones.
  if (waves.length === 2 && numbers[0] > 1 && occasions.every(({ kind }) => kind === 'visit'))
    return undefined;
  if (!areBare) return 'waves';
  const areTimes = numbers[0] === 0 && !areConsecutive(numbers);
  if (areTimes) return 'waves';
  const haveFewAnswers = waves.every(({ column }) => distinctCells(column, MOST_ANSWERS));
  const areMany = areConsecutive(numbers) && numbers[0] <= 1 && numbers.length > MOST_NUMBERED_WAVES;
  return waves.length < 3 || ITEM_NAMES.test(measure) || haveFewAnswers || areMany
    ? 'likely-items'
    : 'likely-waves';
}

/** Every measure that has two columns or more. */
export function findWaveSets(columns: readonly Column[]): FoundSet[] {
  const measures = columns.flatMap(({ name }) => splitWaveName(name)?.measure ?? []);
  const wavesOf = waveFinder(columns);
  const taken = new Set<Column>();
  return grouped(measures, measureKey)
    .filter(({ length }) => length > 1)
    .flatMap(([measure]) => {
      const set = wavesOf(measure);
      const kind = set.waves.length > 1 && !set.waves.some(({ column }) => taken.has(column)) && kindOf(set);
      if (!kind) return [];
      for (const { column } of set.waves) taken.add(column);
      return { ...set, kind };
    });
}
