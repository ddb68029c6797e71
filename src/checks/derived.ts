// Columns that were computed from others: totals, changes of unit, ratios such as BMI, and bands of a number.
import { scalingOf, toMatrix } from '../data/matrix.js';
import { covarianceOf } from '../data/moments.js';
import { keepRows, pickValues } from '../data/variable.js';
import { CAPS } from '../runtime/caps.js';
import { log } from '../runtime/elementary.js';
import { evenlySpaced } from '../statistics/bins.js';
import { identity, inverted, withRidge } from '../statistics/symmetric.js';
import { isFar } from './far-values.js';
import { type Profile, isMeasured } from './profile.js';

export interface Derived {
  column: string;
  from: string[];
  /** A weighted sum; a product or ratio; or bands of one column. */
  how: 'sum' | 'product' | 'bands';
}

const MOST_COLUMNS = 200;
// The share of a column's variance that rounding may leave unexplained.
const UNEXPLAINED = 0.001;
const SPARE_ROWS = 15;
const PARTNERS = 10;

function correlations(columns: Float64Array[]): Float64Array {
  const matrix = toMatrix(columns, scalingOf(columns, true));
  for (let at = 0; at < matrix.values.length; at++) matrix.values[at] ||= 0;
  return withRidge(covarianceOf(matrix), columns.length, 1e-7).map((value, at) =>
    at % (columns.length + 1) === 0 ? value || 1 : value,
  );
}

const inverse = (matrix: Float64Array, size: number) => inverted(matrix, size)?.inverse ?? identity(size);

/**
 * Among the columns `set`, on the rows where all are observed: the last that the others determine, and those others.
 * Null if there is none, and undefined if too few rows are complete to tell.
 */
function exactRelation(columns: Float64Array[], set: number[]): number[] | null | undefined {
  const rows = [...columns[0].keys()].filter((row) => set.every((j) => !Number.isNaN(columns[j][row])));
  if (rows.length < set.length + SPARE_ROWS) return undefined;
  const size = set.length;
  const precision = inverse(correlations(set.map((j) => pickValues(columns[j], rows))), size);
  const unexplained = (at: number) => rows.length / (rows.length - size) / precision[at * (size + 1)];
  const target = set.findLastIndex((_, at) => unexplained(at) < UNEXPLAINED);
  if (target < 0) return null;
  const weight = (at: number) => Math.abs(precision[target * size + at] / precision[target * (size + 1)]);
  const members = set.filter((_, at) => weight(at) > 0.03);
  // A total stands after its parts, even where it is a part that the others determine best.
  return [members[members.length - 1], ...members.slice(0, -1)];
}

/** Each relation as its derived column, then its sources. */
function relations(columns: Float64Array[]): number[][] {
  const found: number[][] = [];
  let left = [...columns.keys()];
  const record = (relation: number[]) => {
    left = left.filter((j) => j !== relation[0]);
    if (relation.length > 1) found.push(relation);
  };
  while (left.length > 1) {
    const relation = exactRelation(columns, left);
    if (relation === null) return found;
    if (relation === undefined) break;
    record(relation);
  }
  // Few rows are complete, so each column is tried with those that it is most closely tied to.
  const size = columns.length;
  const precision = inverse(withRidge(correlations(columns), size, 0.05), size);
  for (const j of left.toReversed()) {
    // What the others hardly predict with the gaps filled by means is not derived from them.
    if (!left.includes(j) || precision[j * (size + 1)] < 1.3) continue;
    const tie = (other: number) =>
      Math.abs(precision[j * size + other]) / Math.sqrt(precision[other * (size + 1)]);
    const closest = left.toSorted((a, b) => tie(b) - tie(a));
    const nearest = (count: number) => closest.slice(0, count + 1).sort((a, b) => a - b);
    const wide = exactRelation(columns, nearest(PARTNERS));
    const relation = wide === undefined ? exactRelation(columns, nearest(3)) : wide;
    if (relation) record(relation);
  }
  return found;
}

/** Whether the categories of `coarse` are stretches of `fine` that meet without overlapping. */
function isBanding(coarse: Float64Array, fine: Float64Array): boolean {
  const spans = new Map<number, { min: number; max: number }>();
  let count = 0;
  for (let row = 0; row < fine.length; row++) {
    const value = fine[row];
    if (Number.isNaN(value + coarse[row])) continue;
    count++;
    for (const [level, { min, max }] of spans)
      if (level !== coarse[row] && value >= min && value <= max) return false;
    const span = spans.get(coarse[row]) ?? { min: value, max: value };
    spans.set(coarse[row], { min: Math.min(span.min, value), max: Math.max(span.max, value) });
  }
  const ordered = [...spans.values()].sort((a, b) => a.min - b.min);
  // Groups that lie well apart are a finding, whereas bands touch.
  const touches = (at: number) => {
    const gap = ordered[at].min - ordered[at - 1].max;
    return gap > 0 && gap < 0.1 * (ordered[ordered.length - 1].max - ordered[0].min);
  };
  return count >= 2 * SPARE_ROWS && ordered.length > 1 && ordered.every((_, at) => at === 0 || touches(at));
}

/** Looks at the first 200 columns, on a sample of the rows. */
export function findDerived(profiles: readonly Profile[]): Derived[] {
  const sample = evenlySpaced(profiles.at(0)?.variable.values.length ?? 0, CAPS.derivedColumns.rows);
  const columns = profiles.slice(0, MOST_COLUMNS).map((profile) => {
    const { name, values, levels } = keepRows(profile.variable, sample);
    const { fences } = profile;
    // One wild row would by itself make two columns agree.
    const near = fences ? values.map((value) => (isFar(value, fences) ? NaN : value)) : values;
    return { name, levels, profile, values: near };
  });
  const found: Derived[] = [];
  const open = () => columns.filter(({ name }) => !found.some(({ column }) => column === name));
  const search = (how: Derived['how'], some: typeof columns, scale: (value: number) => number) => {
    if (some.length < 2) return;
    for (const [target, ...sources] of relations(some.map(({ values }) => values.map(scale))))
      found.push({ column: some[target].name, from: sources.map((j) => some[j].name), how });
  };
  const numbers = columns.filter(({ levels }) => !levels);
  search('sum', numbers, (value) => value);
  const positive = open().filter(({ profile }) => isMeasured(profile) && profile.sorted[0] > 0);
  search('product', positive, log);
  for (const { name, values, profile } of open()) {
    if (isMeasured(profile)) continue;
    const source = columns.find((other) => isMeasured(other.profile) && isBanding(values, other.values));
    if (source) found.push({ column: name, from: [source.name], how: 'bands' });
  }
  return found;
}
