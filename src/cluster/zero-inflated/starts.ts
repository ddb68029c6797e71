// Where EM begins: a mixture of equal clusters, which a starting partition then tells apart.
import type { Random } from '../../runtime/random.js';
import { identity } from '../../statistics/symmetric.js';
import { partitionByLevel, spreadOutPartitions } from '../../mixture/starts.js';
import {
  type PatternComponent,
  type ZeroMixture,
  type Rows,
  type Distribution,
  type Variant,
  columnSummaries,
  logsOf,
  masksOf,
} from './mixture.js';
import { TERMS, separated } from './poisson-terms.js';

// The standard score that a zero gets where it is read as a low value.
const LOW_SCORE = -2.5;

/** The patterns that occur, and one for each incomplete row that fits none of those. */
function occurringPatterns(rows: Rows, { family }: Distribution): number[] {
  const { positive, missing } = masksOf(rows);
  const found = new Set(positive.filter((_, row) => missing[row] === 0));
  if (family === 'poisson') found.add((1 << rows.p) - 1);
  missing.forEach((gaps, row) => {
    if (gaps > 0 && ![...found].some((pattern) => (pattern & ~gaps) === positive[row]))
      found.add(positive[row] | gaps);
  });
  return [...found].filter((pattern) => pattern > 0).sort((a, b) => b - a);
}

export function isAllZero({ p, values }: Rows, row: number): boolean {
  for (let at = row * p; at < (row + 1) * p; at++) if (values[at] !== 0) return false;
  return true;
}

export function separatePatterns(mixture: ZeroMixture, { family }: Distribution): ZeroMixture {
  return family === 'lognormal' ? mixture : { ...mixture, components: mixture.components.map(separated) };
}

/** Returns a maker, for any k, of a mixture whose clusters are all alike. */
export function equalClusters(rows: Rows, distribution: Distribution): (variant: Variant) => ZeroMixture {
  const { p, values } = rows;
  const poisson = distribution.family === 'poisson';
  const positives = columnSummaries(rows, poisson ? values.map((value) => value || NaN) : logsOf(rows));
  const means = positives.map(({ mean }) => mean);
  const least = Math.min(...means);
  // Each pair starts with a tenth of the least mean as its shared rate, which the own rates make room for.
  const startingRate = (term: number) => (term < 3 ? means[term] - (least * (p - 1)) / 10 : least / 10);
  const rates = TERMS.map((variables, term) => (variables >> p ? 0 : startingRate(term)));
  const location = poisson && distribution.zeros === 'patterns' ? rates : means;
  const isZero = values.map((value) => (Number.isNaN(value) ? NaN : Number(value === 0)));
  const chances = columnSummaries(rows, isZero).map(({ mean }) => mean / 2);
  const zeroSets =
    distribution.zeros === 'patterns'
      ? occurringPatterns(rows, distribution).map((pattern) => means.map((_, j) => 1 - ((pattern >> j) & 1)))
      : [chances];
  const anyAllZero = rows.weights.some((_, row) => isAllZero(rows, row));

  return ({ k, parameters }) => {
    const total = k * zeroSets.length + Number(anyAllZero);
    const components: PatternComponent[] = Array.from({ length: k }, (_, cluster) =>
      zeroSets.map((zeros) => ({ cluster, weight: 1 / total, zeros, location })),
    ).flat();
    if (anyAllZero) components.push({ cluster: -1, weight: 1 / total, zeros: means.map(() => 1), location });
    const covariance = identity(p).map((one, cell) => one * positives[cell % p].sd * positives[cell % p].sd);
    const mixture = { components, covariances: poisson ? [] : Array.from({ length: k }, () => covariance) };
    return parameters === 'by-pattern' ? separatePatterns(mixture, distribution) : mixture;
  };
}

/** Returns makers of starting partitions. */
export function partitions(rows: Rows, { family }: Distribution) {
  const { count, p, values, weights } = rows;
  const scaled = family === 'poisson' ? values.map((value) => Math.sqrt(value) || NaN) : logsOf(rows);
  const summaries = columnSummaries(rows, scaled);
  const levels = new Float64Array(count);
  // Starts are drawn from two views of the scores: one fills a zero with the row's level, the other with LOW_SCORE.
  const views = [new Float64Array(count * p), new Float64Array(count * p)];
  for (let row = 0; row < count; row++) {
    let sum = 0;
    let scored = 0;
    for (let j = 0, at = row * p; j < p; j++, at++) {
      scaled[at] = (scaled[at] - summaries[j].mean) / (summaries[j].sd || 1);
      if (Number.isNaN(scaled[at])) continue;
      sum += scaled[at];
      scored++;
    }
    levels[row] = sum / scored || 0;
    for (let at = row * p; at < (row + 1) * p; at++) {
      views[0][at] = Number.isNaN(scaled[at]) ? levels[row] : scaled[at];
      views[1][at] = values[at] === 0 ? LOW_SCORE : views[0][at];
    }
  }

  return {
    /** Equal shares by level: over all rows, or within each pattern of zeros. */
    byLevel: (k: number, withinPatterns: boolean): Int32Array =>
      partitionByLevel(levels, weights, k, withinPatterns ? masksOf(rows).positive : undefined),
    spreadOut: (k: number, starts: number, random: Random): Int32Array[] =>
      views.flatMap((view, at) => {
        const wanted = at === 0 ? Math.ceil((2 * starts) / 3) : Math.floor(starts / 3);
        return spreadOutPartitions({ rows: count, columns: p, values: view }, k, wanted, random);
      }),
  };
}
