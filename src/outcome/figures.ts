import type { Context } from '../drawing/context.js';
import type { Figure } from '../drawing/figure.js';
import type { Kit } from '../drawing/index.js';
import type { ClusterRegression } from './regression.js';
import type { Related } from './relate.js';
import { against, effectName, shownEffect, shownTerms, termName } from './tables.js';

function effects(
  name: string,
  title: string,
  saved: ClusterRegression,
  context: Context,
  kit: Kit,
): Figure[] {
  const regression = against(saved, context.reference);
  const { family, terms, uncorrected, reference, note } = regression;
  // A covariate of an outcome has a unit of its own, and no place on the clusters' axis.
  const rows = shownTerms(regression)
    .filter((at) => terms[at].cluster !== null)
    .map((at) => ({
      name: termName(regression, terms[at], context.groups),
      cluster: Number(terms[at].cluster),
      effect: shownEffect(terms[at]),
      uncorrected: uncorrected && shownEffect(uncorrected[at]),
    }));
  const perUnit = family === 'multinomial' ? ' A number counts per unit.' : '';
  const caption = `Each cluster against ${context.groups[reference]}, with its 95% interval.${perUnit} ${note}`;
  return kit.forest({ name, title, caption }, rows, effectAxis(regression, context));
}

function effectAxis(regression: ClusterRegression, context: Context) {
  const ratio = regression.family !== 'linear';
  return {
    ratio,
    label: ratio
      ? `${effectName(regression).replace(/^./, (letter) => letter.toUpperCase())} (log scale)`
      : `Difference in ${context.labelOf(regression.outcome)}`,
  };
}

export function outcomeFigures(
  { regression, survival, riskFactors, sensitivity }: Partial<Related>,
  context: Context,
  kit: Kit,
): Figure[] {
  const shifts = sensitivity?.rows.map(({ delta, moved, terms }) => ({
    delta,
    moved,
    effects: terms.map((term) => ({ cluster: Number(term.cluster), ...shownEffect(term) })),
  }));
  return [
    survival ? kit.survivalCurves(survival, context) : [],
    regression ? effects('outcome', 'The outcome by cluster', regression, context, kit) : [],
    riskFactors ? effects('risk-factors', 'What predicts membership', riskFactors, context, kit) : [],
    shifts ? kit.byShift(shifts, regression ? effectAxis(regression, context) : undefined, context) : [],
  ].flat();
}
