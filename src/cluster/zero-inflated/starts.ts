// Where EM begins: a mixture of equal clusters, which a starting partition then tells apart.
import { summarize } from '../../data/variable.js';
import type { Random } from '../../runtime/random.js';
import { identity } from '../../statistics/symmetric.js';
import { partitionByLevel, spreadOutPartitions } from '../mixture/starts.js';
import {
  type Component,
  type Mixture,
  type Rows,
  type Structure,
  type Variant,
  columnSummaries,
  logsOf,
} from './mixture.js';
import { TERMS, separated } from './poisson.js';

/** Each row's positive and missing variables, as bit masks. For few variables only. */
function masksOf({ count, p, values }: Rows) {
  const maskOf = (row: number, holds: (value: number) => boolean) =>
    values
      .subarray(row * p, (row + 1) * p)
      .reduce((mask, value, j) => (holds(value) ? mask | (1 << j) : mask), 0);
  return Array.from({ length: count }, (_, row) => ({
    positive: maskOf(row, (value) => value > 0),
    missing: maskOf(row, Number.isNaN),
  }));
}

/** The patterns that occur, and one for each incomplete row that fits none of those. */
function patternsOf(rows: Rows, { family }: Structure): number[] {
  const masks = masksOf(rows);
  const found = new Set(masks.filter(({ missing }) => missing === 0).map(({ positive }) => positive));
  if (family === 'poisson') found.add((1 << rows.p) - 1);
  for (const { positive, missing } of masks)
    if (![...found].some((pattern) => (pattern & ~missing) === positive)) found.add(positive | missing);
  return [...found].filter((pattern) => pattern > 0).sort((a, b) => b - a);
}

export function isAllZero({ p, values }: Rows, row: number): boolean {
  return values.subarray(row * p, (row + 1) * p).every((value) => value === 0);
}

export function separatePatterns(mixture: Mixture, { family }: Structure): Mixture {
  return family === 'lognormal' ? mixture : { ...mixture, components: mixture.components.map(separated) };
}

/** Returns a maker, for any k, of a mixture whose clusters are all alike. */
export function equalClusters(rows: Rows, structure: Structure): (variant: Variant) => Mixture {
  const { p, values, count } = rows;
  const poisson = structure.family === 'poisson';
  const positives = columnSummaries(rows, poisson ? values.map((value) => value || NaN) : logsOf(rows));
  const means = positives.map(({ mean }) => mean);
  const least = Math.min(...means);
  const rates = TERMS.map((variables, term) =>
    variables >> p ? 0 : term < 3 ? means[term] - (least * (p - 1)) / 10 : least / 10,
  );
  const location = poisson && structure.zeros === 'patterns' ? rates : means;
  const chances = columnSummaries(
    rows,
    values.map((value) => (Number.isNaN(value) ? NaN : Number(value === 0))),
  ).map(({ mean }) => mean / 2);
  const zeroSets =
    structure.zeros === 'patterns'
      ? patternsOf(rows, structure).map((pattern) => means.map((_, j) => 1 - ((pattern >> j) & 1)))
      : [chances];
  const anyAllZero = Array.from({ length: count }, (_, row) => isAllZero(rows, row)).includes(true);

  return ({ k, parameters }) => {
    const total = k * zeroSets.length + Number(anyAllZero);
    const components: Component[] = Array.from({ length: k }, (_, cluster) =>
      zeroSets.map((zeros) => ({ cluster, weight: 1 / total, zeros, location })),
    ).flat();
    if (anyAllZero) components.push({ cluster: -1, weight: 1 / total, zeros: means.map(() => 1), location });
    const covariance = identity(p).map((one, cell) => one * positives[cell % p].sd * positives[cell % p].sd);
    const mixture = { components, covariances: poisson ? [] : Array.from({ length: k }, () => covariance) };
    return parameters === 'by-pattern' ? separatePatterns(mixture, structure) : mixture;
  };
}

/** Returns makers of starting partitions. */
export function partitions(rows: Rows, { family }: Structure) {
  const { count, p, values, weights } = rows;
  const scaled = family === 'poisson' ? values.map((value) => Math.sqrt(value) || NaN) : logsOf(rows);
  const summaries = columnSummaries(rows, scaled);
  const scores = scaled.map((value, at) => (value - summaries[at % p].mean) / (summaries[at % p].sd || 1));
  const levels = new Float64Array(count).map(
    (_, row) => summarize(scores.subarray(row * p, (row + 1) * p)).mean || 0,
  );
  const level = (at: number) => levels[Math.floor(at / p)];
  // A zero is read as saying nothing, or as lying low.
  const views = [
    scores.map((score, at) => (Number.isNaN(score) ? level(at) : score)),
    scores.map((score, at) => (values[at] === 0 ? -2.5 : Number.isNaN(score) ? level(at) : score)),
  ];

  return {
    /** Equal shares by level: over all rows, or within each pattern of zeros. */
    byLevel: (k: number, withinPatterns: boolean): Int32Array =>
      partitionByLevel(
        levels,
        weights,
        k,
        withinPatterns ? masksOf(rows).map(({ positive }) => positive) : undefined,
      ),
    spreadOut: (k: number, starts: number, random: Random): Int32Array[] =>
      views.flatMap((view, at) => {
        const wanted = at === 0 ? Math.ceil((2 * starts) / 3) : Math.floor(starts / 3);
        return spreadOutPartitions({ rows: count, columns: p, values: view }, k, wanted, random);
      }),
  };
}
