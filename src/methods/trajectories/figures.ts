import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { PlottedIndex } from '../../drawing/figures/evidence.js';
import type { Kit } from '../../drawing/index.js';
import type { TrajectoriesResult } from './cluster-trajectories.js';

const INDICES: PlottedIndex[] = [
  { field: 'bic', name: 'BIC', better: 'higher' },
  { field: 'silhouette', name: 'Mean silhouette', better: 'higher' },
  { field: 'stability', name: 'Stability', better: 'higher' },
];

export function figures(result: TrajectoriesResult, context: Context, kit: Kit): Figure[][] {
  return [
    kit.visitFigures(
      result,
      context,
      'The bands take the labels as known and visits as independent, so they are too narrow.',
    ),
    kit.sizes(result, context),
    kit.certainty(
      result,
      context,
      "the subject's silhouette or, in a mixture, the probability of their cluster",
    ),
    kit.evidenceByK(result, INDICES),
    kit.silhouettes(result, context),
    kit.randHeatMap(result.replicates),
  ];
}
