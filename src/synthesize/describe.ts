// What marks each cluster: table 3 of Basagaña et al. (2013), for every column of the data.
import { distinctValues, positionsAmong } from '../data/encoding.js';
import { looksLikeIdentifier } from '../data/ids.js';
import { clusterSizes } from '../data/labels.js';
import { MOST_LEVELS, type SetAside } from '../data/roles.js';
import { scanColumn } from '../data/scan.js';
import { sumOf } from '../data/sum.js';
import type { Column, Table, Value } from '../data/table.js';
import { observedCount } from '../impute/missingness.js';
import { type Variable, atLimits, commonLevels, pickValues, toVariable } from '../data/variable.js';
import { LacunaError } from '../runtime/errors.js';
import { pickDesign } from '../statistics/design.js';
import { type Quartiles, quartiles } from '../statistics/quantiles.js';
import { type Comparison, compare, poolComparisons } from './compare.js';
import { type Surveyed, compareWeighted, compareWeightedRanks, sampleOf } from './compare-weighted.js';
import { type Overall, poolClusters } from './overall.js';
import { type RankComparison, type Ranked, compareRanks, hasSkew } from './ranks.js';

export interface ColumnDescription {
  column: string;
  /** If so, its p-values are only descriptive. */
  clustered: boolean;
  /** The share of subjects without a value. */
  missing: number;
  /** Null for a number. A number that takes only two values counts as categories. */
  levels: Value[] | null;
  /** The observed values, by the final labels and under any sampling weights. */
  raw: Comparison;
  /** Of a column with cells such as <0.1: how many. They count at their limit, and not as missing. */
  beyondLimits?: number;
  /** The same by medians and ranks, for such a column or a skewed number. Otherwise null. */
  ranks: RankComparison | null;
  /** The same over all clusters. A result saved by 0.2.0 or earlier lacks it. */
  overall?: Overall;
  /** Each imputation's values by its own labels, averaged. Null if the column was not imputed. */
  imputed: Comparison | null;
}

export interface Description {
  note: string;
  columns: ColumnDescription[];
  /** Per cluster, its size over the imputations; null without them. */
  imputedSizes: (Quartiles | null)[] | null;
  /** Columns that cannot be described. */
  skipped: SetAside[];
  /** The columns' full names, if the file had any. */
  labels?: { column: string; label: string }[];
}

/** A column in one imputation, on the clustered rows; undefined if it was not imputed. */
export type CompletedColumn = (name: string, imputation: number) => Variable | undefined;

export interface Groups extends Surveyed {
  /** Per row of the table. */
  labels: ArrayLike<number>;
  k: number;
  clustered: readonly string[];
  id: string | null;
  /** The subjects that each row stands for. Default: one. */
  frequencies?: Float64Array;
  /** Columns that say how the subjects were sampled, and so are not described. */
  ofDesign?: readonly string[];
  imputed?: { labelings: readonly ArrayLike<number>[]; completed: CompletedColumn };
}

const NOTE =
  'The p-values of clustered variables are only descriptive: the clusters were made to differ in them. ' +
  'The same goes in part for variables that are correlated with those.';

function readable(table: Table, column: Column, clustered: boolean): Variable | string {
  try {
    const variable = toVariable(table, column);
    if (scanColumn(atLimits(variable)).observed === 0) return 'nothing is observed';
    if (clustered) return variable;
    if (looksLikeIdentifier(column, table.rowCount)) return 'it looks like an identifier';
    return (variable.levels?.length ?? 0) > MOST_LEVELS ? `it has over ${MOST_LEVELS} levels` : variable;
  } catch (error) {
    if (error instanceof LacunaError) return error.message;
    throw error;
  }
}

/** Recodes each version to common levels, if they are categories or all take the same two numbers. */
function inCommonTerms(versions: Variable[]): Variable[] {
  const distinct = versions.map(({ levels, values }) => levels ?? distinctValues(values, 2));
  if (distinct.includes(undefined)) return versions;
  const levels = commonLevels(distinct.map((each) => each ?? []));
  if (!versions[0].levels && levels.length !== 2) return versions;
  return versions.map((version) => {
    const before = levels.map((level) => (version.levels ? version.levels.indexOf(level) : Number(level)));
    return { name: version.name, levels, values: positionsAmong(before, version.values) };
  });
}

export function labelsOf({ columns }: Table): Pick<Description, 'labels'> {
  const labels = columns.flatMap(({ name, label }) =>
    label && label !== name ? { column: name, label } : [],
  );
  return labels.length > 0 ? { labels } : {};
}

/** How the rows with these `labels` are compared. */
function comparer(
  labels: Int32Array,
  k: number,
  { frequencies, ...surveyed }: Surveyed & Pick<Groups, 'frequencies'>,
) {
  const sample = (surveyed.weights ?? surveyed.design) && sampleOf(labels, k, surveyed);
  return {
    values: (variable: Variable) =>
      sample ? compareWeighted(variable, sample) : compare(variable, labels, k, frequencies),
    ranks(values: Float64Array): Ranked {
      if (!sample) return compareRanks(values, labels, k, frequencies);
      const weighted = compareWeightedRanks(values, sample);
      const plain = surveyed.weights ? null : compareRanks(values, labels, k);
      return { ...weighted, ...(plain && { quartiles: plain.quartiles, overall: plain.overall }) };
    },
  };
}

/** The same for each imputation, which holds only the rows with a label. */
function imputedComparers({ labels, k, weights, design, imputed }: Groups) {
  if (!imputed) return [];
  const rows = Array.from(labels).flatMap((label, row) => (label >= 0 ? row : []));
  const surveyed = {
    weights: weights && pickValues(weights, rows),
    design: design && pickDesign(design, rows),
  };
  return imputed.labelings.map((each) => comparer(new Int32Array(each), k, surveyed));
}

export function describeTable(table: Table, groups: Groups): Description {
  const { k, clustered, id, frequencies, imputed } = groups;
  const observed = comparer(new Int32Array(groups.labels), k, groups);
  const byImputation = imputedComparers(groups);
  const description: Description = {
    note: NOTE,
    columns: [],
    imputedSizes: imputed
      ? Array.from({ length: k }, (_, c) =>
          quartiles(imputed.labelings.map((each) => clusterSizes(each, k)[c])),
        )
      : null,
    skipped: [],
    ...labelsOf(table),
  };
  const used = new Set(clustered);
  for (const column of table.columns) {
    const { name } = column;
    if (name === id) continue;
    const isDesign = groups.ofDesign?.includes(name) && !used.has(name);
    const variable = isDesign ? 'it is part of the sampling design' : readable(table, column, used.has(name));
    if (typeof variable === 'string') {
      description.skipped.push({ column: name, reason: variable });
      continue;
    }
    const completed = imputed?.labelings.flatMap((_, index) => imputed.completed(name, index) ?? []) ?? [];
    const seen = { ...variable, values: atLimits(variable) };
    const beyondLimits = variable.censored
      ? observedCount(seen.values, frequencies) - observedCount(variable.values, frequencies)
      : 0;
    const [raw, ...versions] = inCommonTerms([seen, ...completed]);
    const compared = observed.values(raw);
    const ranked =
      !raw.levels && (beyondLimits > 0 || hasSkew(raw.values)) ? observed.ranks(raw.values) : null;
    description.columns.push({
      column: name,
      clustered: used.has(name),
      missing:
        1 - observedCount(raw.values, frequencies) / (frequencies ? sumOf(frequencies) : table.rowCount),
      levels: raw.levels ?? null,
      ...(beyondLimits > 0 && { beyondLimits }),
      raw: compared,
      ranks: ranked && { quartiles: ranked.quartiles, p: ranked.p },
      overall: poolClusters(compared, ranked?.overall),
      imputed:
        imputed && versions.length > 0
          ? poolComparisons(versions.map((version, index) => byImputation[index].values(version)))
          : null,
    });
  }
  return description;
}
