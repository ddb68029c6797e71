import { Lloyd, metricOptions, separationOf } from '../cluster/k-means/lloyd.js';
import { matrixOptions, readMatrix } from '../data/matrix.js';
import { categoryOptions } from '../data/roles.js';
import type { Data } from '../data/to-table.js';
import { log, pow } from '../runtime/elementary.js';
import { withScope } from '../runtime/memory.js';
import { type OptionsOf, readOptions } from '../runtime/options.js';
import { type Labels, readLabels } from './read-labels.js';

const critCFOptions = {
  ...matrixOptions,
  ...categoryOptions,
  ...metricOptions,
  standardize: { ...matrixOptions.standardize, default: true },
  distance: { ...metricOptions.distance, default: 'manhattan' },
};
export type CritCFOptions = OptionsOf<typeof critCFOptions>;

/**
 * Ranks partitions that differ in both k and the number of variables; higher is better (Breaban and Luchian 2011, as
 * Basagaña et al. 2013 use it). By default on standardized data, with Manhattan distance and means. Null for one cluster.
 *
 * @example
 * critCF([[0], [2], [8], [10]], [0, 0, 1, 1]); // (2/3 · 4/5) ^ ((1 + log2 3) / 2)
 */
export function critCF(data: Data, labels: Labels, options?: CritCFOptions): number | null {
  const { distance, center, ...rest } = readOptions(options, critCFOptions);
  const { matrix, roles } = readMatrix(data, rest, 'named');
  const partition = readLabels(labels, matrix.rows);
  if (partition.k < 2) return null;
  return withScope((scope) => {
    const lloyd = new Lloyd(scope, matrix, partition.k, { distance, center });
    lloyd.settle(partition.labels);
    return critCFOf(lloyd, roles.variables.length);
  });
}

/** A category counts as one of the `variables`, however many indicators it has. */
export function critCFOf(lloyd: Lloyd, variables: number): number {
  const separation = separationOf(lloyd.between(), lloyd.within(true));
  const exponent = (1 + log(lloyd.k + 1) / Math.LN2) / (1 + log(variables + 1) / Math.LN2);
  return pow(((2 * variables) / (2 * variables + 1)) * separation, exponent);
}
