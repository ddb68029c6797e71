// What a report is about: a result, and what the caller adds to it.
import type { Table } from '../data/table.js';
import { type Data, toTable } from '../data/to-table.js';
import type { ImputeResult } from '../impute/impute.js';
import { type Clustering, METHODS } from '../methods/clustering.js';
import type { IncompleteFuzzyResult } from '../methods/incomplete-fuzzy/incomplete-fuzzy.js';
import type { MiFuzzyResult } from '../methods/mi-fuzzy/mi-fuzzy.js';
import type { MiKMeansResult } from '../methods/mi-kmeans/mi-kmeans.js';
import type { TrajectoriesResult } from '../methods/trajectories/cluster-trajectories.js';
import type { ZeroInflatedResult } from '../methods/zero-inflated/zero-inflated.js';
import { LacunaError } from '../runtime/errors.js';
import {
  type Rule,
  type Rules,
  checkOptions,
  invalidOption,
  isRecord,
  listOf,
  rule,
  text,
} from '../runtime/options.js';
import { show } from '../runtime/words.js';
import { shortened } from './draw.js';

export type MethodResult =
  MiFuzzyResult | MiKMeansResult | IncompleteFuzzyResult | TrajectoriesResult | ZeroInflatedResult;
export type Reportable = MethodResult | ImputeResult;

export interface PlotOptions {
  /** The data of the fit. A result holds no measurements, so the plots that show them need this. */
  data?: Data;
  /** By column, the unit to print on its axes. */
  units?: Readonly<Record<string, string>>;
  /** By measure, its columns in order of time. Default: found from names such as `sbp_1` or `sbp_month6`. */
  repeated?: Readonly<Record<string, readonly string[]>>;
}

export interface Figure {
  /** Stable, for programs and file names. */
  name: string;
  title: string;
  /** How to read it. */
  caption: string;
  /** A whole SVG document. */
  svg: string;
}

export interface Context {
  table: Table | undefined;
  repeated: PlotOptions['repeated'];
  unitOf(column: string): string | undefined;
  /** A column's name with its unit, if that is known. */
  labelOf(column: string): string;
}

const byName =
  (item: Rule): Rule =>
  (value, name) => {
    if (!isRecord(value)) throw invalidOption(name, 'an object', value);
    for (const each of Object.values(value)) item(each, name);
  };

export const plotRules: Rules<PlotOptions> = {
  data: rule('rows or columns', (value) => typeof value === 'object' && value !== null),
  units: byName(text),
  repeated: byName(listOf(text)),
};

/** Checks a result and its options, and runs `work` on them. A result read from a file may be damaged anywhere. */
export function withContext<Options extends PlotOptions, Output>(
  result: Reportable,
  options: Options | undefined,
  rules: Rules<Options>,
  work: (context: Context, given: Options) => Output,
): Output {
  const given = checkOptions(options, rules);
  const saved: unknown = result;
  if (isRecord(saved) && typeof saved.format === 'number' && saved.format > 1)
    throw new LacunaError(
      'later-format',
      `This result has format ${saved.format}. Upgrade Lacuna to read it.`,
    );
  if (!isRecord(saved) || ![...METHODS, 'impute'].includes(String(saved.method)) || !isRecord(saved.settings))
    throw new LacunaError(
      'invalid-data',
      `Pass the whole result of a method or of impute, not ${show(saved)} of another kind.`,
    );

  const units = new Map(Object.entries(given.units ?? {}));
  const context: Context = {
    table: given.data && toTable(given.data),
    repeated: given.repeated,
    unitOf: (column) => units.get(column),
    labelOf: (column) => `${shortened(column, 24)}${units.has(column) ? ` (${units.get(column)})` : ''}`,
  };
  try {
    return work(context, given);
  } catch (cause) {
    if (cause instanceof LacunaError) throw cause;
    throw new LacunaError(
      'invalid-data',
      `This result could not be drawn, and may be damaged (${String(cause)}).`,
      { cause },
    );
  }
}

export function otherData(difference: string): LacunaError {
  return new LacunaError('invalid-option', `\`data\` must be the data of the fit, but ${difference}.`);
}

/** A name for each of `sizes`. Past k lies only zeroInflated's group without any value above zero. */
export function groupNames({ k, sizes }: Clustering): string[] {
  return sizes.map((_, c) => (c < k ? `Cluster ${c}` : `Group ${c} (all zero)`));
}

/** Per group, the values of its subjects, less null and NaN. */
export function byGroup({ labels, sizes }: Clustering, values: ArrayLike<number | null>): number[][] {
  const groups = sizes.map((): number[] => []);
  labels.forEach((label, row) => {
    const value = values[row];
    if (label >= 0 && value !== null && !Number.isNaN(value)) groups[label].push(value);
  });
  return groups;
}

/** The `most` items that score highest, in their own order, and a sentence if that leaves some out. */
export function foremost<Item>(
  items: readonly Item[],
  most: number,
  score: (item: Item) => number,
  which: string,
) {
  const kept = new Set([...items].sort((a, b) => score(b) - score(a)).slice(0, most));
  return {
    shown: items.filter((item) => kept.has(item)),
    note: items.length > most ? ` Shown are the ${most} of ${items.length} ${which}.` : '',
  };
}
