// What a result says of sampling weights and a design.
import { sumOf } from '../data/sum.js';
import type { Survey } from '../prepare/design.js';
import type { Weights } from '../prepare/weights.js';
import { sumsByGroup } from '../statistics/sampling.js';
import type { Clustering } from './clustering.js';

/** `labels` are those of all subjects. `inflation` is null without standard errors. */
export function surveyFields(
  { weights, survey }: { weights: Weights | undefined; survey: Survey | undefined },
  { labels, sizes }: Pick<Clustering, 'labels' | 'sizes'>,
  inflation: number | null,
): Pick<Clustering, 'weightedSizes' | 'samplingWeights' | 'design'> {
  const design = survey && { design: { ...survey.summary, inflation } };
  if (weights?.option !== 'samplingWeights') return { ...design };
  const totals = sumsByGroup(weights.values, labels, sizes.length);
  const factor = sumOf(sizes) / sumOf(totals);
  return {
    weightedSizes: Array.from(totals, (total) => total * factor),
    samplingWeights: Array.from(weights.values, (weight) => weight + 0),
    ...design,
  };
}
