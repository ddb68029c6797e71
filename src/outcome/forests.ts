// The forest plots, with the rows and the figures of the tables.
import type { Context } from '../drawing/context.js';
import type { EffectAxis } from '../drawing/effect-axis.js';
import type { Figure, Wording } from '../drawing/figure.js';
import type { ForestRow } from '../drawing/figures/forest.js';
import type { Kit } from '../drawing/index.js';
import { type Estimates, INTERCEPT, type Predictor, measureColumn } from '../result/regression-layout.js';
import { grouped } from '../runtime/grouped.js';
import { capitalized, listed } from '../runtime/words.js';
import { panelsOf, predictorsOf } from './regression-tables.js';
import type { ClusterRegression, Modelled } from './regression.js';
import type { Treatment, TreatmentEffect } from './treatment/effects.js';
import { interactionSentence } from './treatment/tables.js';
import { isMembership, measureName, shownEffect } from './wording.js';

const NO_EFFECT = { estimate: null, lower: null, upper: null };

export function effectAxis(model: Modelled, context: Context): EffectAxis {
  return model.family === 'linear'
    ? { ratio: false, label: `Difference in ${context.labelOf(model.outcome)}` }
    : { ratio: true, label: `${capitalized(measureName(model))} (log scale)` };
}

/** A joint model's note says at which time its ratios hold. */
function closingSentence({ family, correction, note }: Modelled): string {
  if (family === 'weibull') return note;
  return correction === 'bch' ? '' : 'The estimates are not corrected for classification error.';
}

function drawForest(
  words: Wording,
  rows: ForestRow[],
  model: Modelled,
  context: Context,
  kit: Kit,
): Figure[] {
  const caption = `${words.caption} ${closingSentence(model)}`.trim();
  const column = measureColumn(measureName(model), model.confidence);
  return kit.forest({ ...words, caption }, rows, effectAxis(model, context), column);
}

/** A row for each of its levels, or one for a number. */
function linesOf(predictor: Predictor): { headings: string[]; name: string; estimates: Estimates }[] {
  return 'levels' in predictor
    ? predictor.levels.map((level) => ({ ...level, headings: [predictor.name] }))
    : [{ ...predictor, headings: [] }];
}

export function regressionForest(
  words: Omit<Wording, 'caption'>,
  regression: ClusterRegression,
  context: Context,
  kit: Kit,
): Figure[] {
  const { terms, uncorrected, reference } = regression;
  if (terms.every(({ cluster }) => cluster === null)) return [];
  const membership = isMembership(regression);
  const panels = panelsOf(regression, terms, context);
  const plainPanels = panelsOf(regression, uncorrected ?? [], context);
  const [predictors, plain] = [panels, plainPanels].map((each) =>
    predictorsOf(regression, each, context, () => null),
  );
  // An outcome's covariates have units of their own, and no place on the clusters' axis.
  const lines = (membership ? predictors : predictors.slice(0, 1)).flatMap(linesOf);
  const plainLines = plain.flatMap(linesOf);
  const rows = panels.flatMap(({ title, terms: [first] }, panel) =>
    lines.map(({ headings, name, estimates }, at): ForestRow => ({
      headings: [title, ...headings].filter(Boolean),
      name,
      cluster: membership ? Number(first.cluster) : at,
      effect: estimates && (estimates[panel] ?? NO_EFFECT),
      uncorrected: plainLines[at].estimates?.[panel],
    })),
  );
  const covariates = predictors.slice(1).flatMap(({ name }) => (name === INTERCEPT ? [] : name));
  const adjusted = covariates.length > 0 ? `, adjusted for ${listed(covariates, Infinity)}` : '';
  const measures = `${capitalized(measureName(regression))}s`;
  const perUnit = lines.some(({ headings }) => headings.length === 0) ? ' A number counts per unit.' : '';
  const caption = membership
    ? `${measures} of being in a ${context.noun.one} rather than in ${context.groups[reference]}, with 95% confidence intervals${predictors.length > 1 ? ', each adjusted for the other variables' : ''}.${perUnit}`
    : `${measures} against ${context.groups[reference]}, with 95% confidence intervals${adjusted}.`;
  return drawForest({ ...words, caption }, rows, regression, context, kit);
}

export function treatmentForest(
  words: Omit<Wording, 'caption'>,
  treatment: Treatment,
  context: Context,
  kit: Kit,
): Figure[] {
  const { effects, uncorrected, control, referenceLevel } = treatment;
  const comparison = ({ arm, level }: TreatmentEffect) =>
    `${arm} vs ${control}${level === null ? '' : `, for ${level} vs ${referenceLevel}`}`;
  const rows = effects.map((effect, at) => ({
    headings: [comparison(effect)],
    name: context.groups[effect.cluster],
    cluster: effect.cluster,
    effect: shownEffect(effect),
    uncorrected: uncorrected && shownEffect(uncorrected[at]),
  }));
  const caption = `${capitalized(measureName(treatment))}s within each ${context.noun.one}, with 95% confidence intervals. ${interactionSentence(treatment, context.noun)}`;
  return drawForest(
    { ...words, caption },
    grouped(rows, ({ headings }) => headings[0]).flat(),
    treatment,
    context,
    kit,
  );
}
