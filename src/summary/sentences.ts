// Results in words, for the terminal and the report alike.
import { clusterCount, clusterSizes } from '../data/labels.js';
import type { SetAside } from '../data/roles.js';
import { sumOf } from '../data/sum.js';
import type { Missingness } from '../impute/missingness.js';
import { type Clustering, subjectCount } from '../result/clustering.js';
import type { Sampled } from '../runtime/caps.js';
import { counted, listed, percent, showAll, withCommas } from '../runtime/words.js';

const UNSURE = 0.6;

export function setAsideLines(setAside: readonly SetAside[]): string[] {
  const byReason = new Map<string, string[]>();
  for (const { column, reason } of setAside) byReason.set(reason, [...(byReason.get(reason) ?? []), column]);
  return [...byReason].map(([reason, columns]) => `Set aside ${showAll(columns, 40)}: ${reason}.`);
}

export function missingLine({ missingCells, share, rows, completeRows }: Missingness): string {
  if (missingCells === 0) return 'No cell is missing.';
  return `Missing: ${percent(share)} of the cells considered (${withCommas(missingCells)}, in ${counted(rows - completeRows, 'row')}).`;
}

const IMPUTERS = {
  normal: 'from a normal model',
  mixture: 'from a mixture of normal models',
  chained: 'by chained equations',
  supplied: 'that came with the data',
};

export function imputationsLine(verb: string, count: number, imputer: keyof typeof IMPUTERS): string {
  return `${verb} ${counted(count, 'imputation')} ${IMPUTERS[imputer]}.`;
}

/** A result saved by 0.2.0 or earlier does not say. */
export function sampledLines({ sampled = [] }: { method: string; sampled?: Sampled[] }): string[] {
  const figures = sampled.map(
    ({ figure, subjects, of }) => `${figure} (${withCommas(subjects)} of ${withCommas(of)})`,
  );
  return figures.length > 0 ? [`A sample of the subjects gave ${listed(figures)}.`] : [];
}

export function unsureLine(result: Clustering): string {
  const unsure = subjectCount(result, (at) => (result.certainty[at] ?? 1) < UNSURE);
  return `Certainty is below ${UNSURE} for ${counted(unsure, 'subject')}.`;
}

export function assignedLine({ labels, method }: { labels: number[]; method: string }): string {
  const sizes = clusterSizes(labels, clusterCount(labels));
  return `Assigned ${counted(sumOf(sizes), 'subject')} by ${method}: ${sizes.map((size, c) => `${withCommas(size)} to cluster ${c}`).join(', ')}.`;
}
