import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { Kit } from '../../drawing/index.js';
import { CLASS_INDICES } from '../../summary/class-tables.js';
import type { LatentClassesResult } from './latent-classes.js';
import type { ClassParameter } from './parameters.js';
import { solutionFigures } from './solution-figures.js';
import { parameterName } from './tables.js';

const MOST_ROWS = 45;

function itemProbabilities({ parameters, model }: LatentClassesResult, context: Context, kit: Kit): Figure[] {
  // Of two levels the second says it all.
  const isImplied = ({ column, level }: ClassParameter) =>
    model.columns.some(({ name, levels }) => name === column && levels?.length === 2 && levels[0] === level);
  const all = parameters.filter((row) => row.parameter === 'probability' && !isImplied(row));
  const reach = ({ estimates }: ClassParameter) => Math.max(...estimates) - Math.min(...estimates);
  const { shown, note } = kit.foremost(all, MOST_ROWS, reach, 'answers on which the classes differ most');
  if (shown.length === 0) return [];
  return kit.sharesByCluster(
    {
      name: 'item-probabilities',
      title: 'Item probabilities',
      caption: `The chance of each answer in each class, by the model.${note}`,
    },
    shown.map(parameterName),
    context.groups,
    [{ heading: 'Probability of the answer', shareOf: (row, c) => shown[row].estimates[c] }],
  );
}

export function figures(result: LatentClassesResult, context: Context, kit: Kit): Figure[][] {
  const { fits, k, covariance } = result;
  return [
    itemProbabilities(result, context, kit),
    kit.profiles(result, context),
    kit.sizes(result, context),
    kit.certainty(result, context, "the posterior probability of the subject's class"),
    kit.evidenceByK(result, [...CLASS_INDICES]),
    solutionFigures(result, kit),
    covariance === null
      ? []
      : kit.bicByModel(
          fits.flatMap(({ bic, ...fit }) =>
            bic === null ? [] : { k: fit.k, model: String(fit.covariance), bic },
          ),
          { k, model: covariance },
        ),
    kit.missingPattern(result.missingness),
  ];
}
