import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { PlottedIndex } from '../../drawing/figures/evidence.js';
import type { Kit } from '../../drawing/index.js';
import type { MiKMeansResult } from './mi-kmeans.js';

const INDICES: PlottedIndex[] = [
  { field: 'critCF', name: 'Median CritCF', better: 'higher' },
  { field: 'wins', name: 'Share of wins', better: 'higher' },
];

function critCFBoxes({ selection, k }: MiKMeansResult, kit: Kit): Figure[] {
  const boxes = selection.flatMap((row) =>
    row.critCF === null
      ? []
      : {
          k: row.k,
          min: row.critCFMin ?? row.critCF,
          lowerQuartile: row.critCFLowerQuartile ?? row.critCF,
          median: row.critCF,
          upperQuartile: row.critCFUpperQuartile ?? row.critCF,
          max: row.critCFMax ?? row.critCF,
        },
  );
  const caption =
    "Each imputation's best CritCF at each k: median, quartiles and extremes. The shaded column is the choice.";
  return kit.boxesByK(
    { name: 'crit-cf', title: 'CritCF over the imputations', caption },
    boxes,
    k,
    'CritCF (higher is better)',
  );
}

export function figures(result: MiKMeansResult, context: Context, kit: Kit): Figure[][] {
  return [
    kit.profiles(result, context),
    kit.repeatedMeasureFigures(result, context),
    kit.sizes(result, context),
    kit.certainty(result, context, 'the share of the imputations that put the subject in their cluster'),
    kit.evidenceByK(result, INDICES),
    critCFBoxes(result, kit),
    kit.variableFrequencies(result.variableFrequencies, result.variables, context),
    kit.missingPattern(result.missingness, context),
    kit.imputationFigures(result.imputation, context),
  ];
}
