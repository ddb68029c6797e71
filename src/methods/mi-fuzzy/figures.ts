import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { PlottedIndex } from '../../drawing/figures/evidence.js';
import type { Kit } from '../../drawing/index.js';
import type { MiFuzzyResult } from './mi-fuzzy.js';

const INDICES: PlottedIndex[] = [
  { field: 'xieBeni', name: 'Xie-Beni', better: 'lower', explodes: true },
  { field: 'modularity', name: 'Modularity', better: 'higher' },
  { field: 'bootstrap', name: 'Bootstrap', better: 'higher' },
  { field: 'crossValidation', name: 'Cross-validation', better: 'higher' },
  { field: 'gain', name: 'Gain in fit', better: 'higher' },
  { field: 'gap', name: 'Gap', better: 'higher' },
];

export function figures(result: MiFuzzyResult, context: Context, kit: Kit): Figure[][] {
  return [
    kit.profiles(result, context),
    kit.repeatedMeasureFigures(result, context),
    kit.sizes(result, context),
    kit.certainty(
      result,
      context,
      "the subject's membership of their cluster, averaged over the imputations",
    ),
    kit.evidenceByK(result, INDICES, 'the imputations or, for the gap, the null reference samples'),
    kit.missingPattern(result.missingness, context),
    kit.imputationFigures(result.imputation, context),
  ];
}
