import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { PlottedIndex } from '../../drawing/figures/evidence.js';
import type { Kit } from '../../drawing/index.js';
import type { IncompleteFuzzyResult } from './incomplete-fuzzy.js';

const INDICES: PlottedIndex[] = [
  { field: 'xieBeni', name: 'Xie-Beni', better: 'lower', explodes: true },
  { field: 'partitionCoefficient', name: 'Partition coefficient', better: 'higher' },
  { field: 'partitionEntropy', name: 'Partition entropy', better: 'lower' },
];

export function figures(result: IncompleteFuzzyResult, context: Context, kit: Kit): Figure[][] {
  return [
    kit.profiles(result, context),
    kit.repeatedMeasureFigures(result, context),
    kit.sizes(result, context),
    kit.certainty(result, context, "the subject's membership of their cluster"),
    kit.evidenceByK(result, INDICES),
    kit.missingPattern(result.missingness, context),
  ];
}
