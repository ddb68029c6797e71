import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { Kit } from '../../drawing/index.js';
import { CLASS_INDICES } from '../../summary/class-tables.js';
import { itemFigures } from './item-figures.js';
import type { LatentClassesResult } from './latent-classes.js';
import { solutionFigures } from './solution-figures.js';

/** The items have figures of their own, so they are here only if there is nothing else. */
function profiles(result: LatentClassesResult, context: Context, kit: Kit): Figure[] {
  const numbers = result.model.columns.filter(({ levels }) => !levels).map(({ name }) => name);
  if (numbers.length > 0) return kit.profiles(result, context, new Set(numbers));
  return kit.profiles(result, context).map((figure) => ({ ...figure, isRedundant: true }));
}

export function figures(result: LatentClassesResult, context: Context, kit: Kit): Figure[][] {
  const { fits, k, covariance } = result;
  return [
    itemFigures(result, context, kit),
    profiles(result, context, kit),
    kit.sizes(result, context),
    kit.certainty(result, context, "the posterior probability of the subject's class"),
    kit.evidenceByK(result, [...CLASS_INDICES]),
    solutionFigures(result, context, kit),
    covariance === null
      ? []
      : kit.bicByModel(
          fits.flatMap(({ bic, ...fit }) =>
            bic === null ? [] : { k: fit.k, model: String(fit.covariance), bic },
          ),
          { k, model: covariance },
          context.noun,
        ),
    kit.missingPattern(result.missingness, context),
  ];
}
