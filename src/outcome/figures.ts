import type { Context } from '../drawing/context.js';
import type { Figure } from '../drawing/figure.js';
import type { Kit } from '../drawing/index.js';
import { capitalized } from '../runtime/words.js';
import { predictiveFigures } from './predictive/presentation.js';
import type { ClusterRegression, Modelled } from './regression.js';
import type { Related } from './relate.js';
import type { Survival } from './survival-curves.js';
import { completeSurvival, entrySentence, incidencesOf } from './survival-tables.js';
import { against, shownTerms, termName } from './tables.js';
import type { Treatment } from './treatment/effects.js';
import { comparedArms, effectRowName, interactionSentence } from './treatment/tables.js';
import {
  effectName,
  isMembership,
  numbered,
  regressionsOf,
  sensitivitiesOf,
  shownEffect,
} from './wording.js';

const LEAST_TOP = 0.05;

function levelSentence({ referenceLevel }: Partial<Modelled>): string {
  return (referenceLevel ?? null) === null ? '' : ` The odds are of each category against ${referenceLevel}.`;
}

/** With its event, if it has one. */
function outcomeLabel({ outcome, event }: Modelled, context: Context): string {
  return context.labelOf(outcome) + (event === null ? '' : ` = ${event}`);
}

function effects(
  name: string,
  title: string,
  saved: ClusterRegression,
  context: Context,
  kit: Kit,
): Figure[] {
  const regression = against(saved, context.reference);
  const { terms, uncorrected, reference, note } = regression;
  // A covariate of an outcome has a unit of its own, and no place on the clusters' axis.
  const rows = shownTerms(regression)
    .filter((at) => terms[at].cluster !== null)
    .map((at) => ({
      name: termName(regression, terms[at], context.groups),
      cluster: Number(terms[at].cluster),
      effect: shownEffect(terms[at]),
      uncorrected: uncorrected && shownEffect(uncorrected[at]),
    }));
  const perUnit = isMembership(regression) ? ' A number counts per unit.' : levelSentence(regression);
  const caption = `Each cluster against ${context.groups[reference]}, with its 95% interval.${perUnit} ${note}`;
  return kit.forest({ name, title, caption }, rows, effectAxis(regression, context));
}

function treatmentFigure(name: string, treatment: Treatment, context: Context, kit: Kit): Figure[] {
  const { column, uncorrected, note } = treatment;
  const rows = treatment.effects.map((effect, at) => ({
    name: effectRowName(treatment, effect, context.groups),
    cluster: effect.cluster,
    effect: shownEffect(effect),
    uncorrected: uncorrected && shownEffect(uncorrected[at]),
  }));
  const title = `The effect of ${context.labelOf(column)} on ${outcomeLabel(treatment, context)}, by cluster`;
  const caption = `Within each cluster, ${comparedArms(treatment)}, with its 95% interval.${levelSentence(treatment)} ${interactionSentence(treatment, context.noun)} ${note}`;
  return kit.forest({ name, title, caption }, rows, effectAxis(treatment, context));
}

function effectAxis(regression: Modelled, context: Context) {
  const ratio = regression.family !== 'linear';
  return {
    ratio,
    label: ratio
      ? `${capitalized(effectName(regression))} (log scale)`
      : `Difference in ${context.labelOf(regression.outcome)}`,
  };
}

/** With competing causes, a figure of the cumulative incidence for each, since 1 less a Kaplan-Meier curve is then no risk. */
function curveFigures(survival: Survival, context: Context, kit: Kit): Figure[] {
  const { curves, status, event, competing, correction } = survival;
  const labels =
    correction === 'bch'
      ? 'The curves are corrected for classification error; the numbers at risk are by label.'
      : 'Wrong labels draw the curves together; they are not corrected for that.';
  const closing = `with pointwise 95% bands. ${labels} ${entrySentence(survival)}`.trim();
  if (competing.length === 0) {
    const caption = `Survival by ${correction === 'bch' ? 'cluster' : 'label'}, ${closing}`;
    const steps = curves.map((curve) => ({ ...curve, estimate: curve.survival }));
    const axis = { label: 'Without the event', from: 1, top: 1 };
    return kit.stepCurves(
      { name: 'kaplan-meier', title: 'Kaplan-Meier curves', caption },
      { ...survival, curves: steps },
      axis,
      context,
    );
  }
  const byCause = [event, ...competing].map((_, j) =>
    curves.map((curve) => {
      const { time, incidence, incidenceLower, incidenceUpper } = incidencesOf(survival, curve)[j];
      return { ...curve, time, estimate: incidence, lower: incidenceLower, upper: incidenceUpper };
    }),
  );
  // One scale for all causes, so that they can be compared.
  const top = Math.max(
    LEAST_TOP,
    ...byCause.flat().map(({ estimate, upper }) => upper.at(-1) ?? estimate.at(-1) ?? 0),
  );
  return [event, ...competing].flatMap((cause, j) => {
    const words = {
      name: j === 0 ? 'incidence' : `incidence-competing-${j}`,
      title: `Cumulative incidence of ${context.labelOf(status)} = ${cause}`,
      caption: `The chance of this event by each time, given that another may come first (Aalen-Johansen), ${closing}`,
    };
    return kit.stepCurves(
      words,
      { ...survival, curves: byCause[j] },
      { label: `Cumulative incidence (${context.labelOf(status)} = ${cause})`, from: 0, top },
      context,
    );
  });
}

function shiftFigures(related: Partial<Related>, context: Context, kit: Kit): Figure[] {
  const all = sensitivitiesOf(related);
  return all.flatMap(([{ rows }, regression], at) => {
    const shifts = rows.map(({ delta, moved, terms }) => ({
      delta,
      moved,
      effects: terms.map((term) => ({ cluster: Number(term.cluster), ...shownEffect(term) })),
    }));
    const of = regression && all.length > 1 ? `: ${outcomeLabel(regression, context)}` : '';
    const words = { name: numbered('sensitivity', at), title: `Sensitivity to missing values${of}` };
    return kit.byShift(words, shifts, regression && effectAxis(regression, context), context);
  });
}

export function outcomeFigures(related: Partial<Related>, context: Context, kit: Kit): Figure[] {
  const { survival, riskFactors, treatments = [] } = related;
  const regressions = regressionsOf(related);
  const curves = survival && completeSurvival(survival);
  const titleOf = (regression: ClusterRegression) => {
    const label = outcomeLabel(regression, context);
    if (curves?.competing.length && regression.outcome === curves.status)
      return `Cause-specific hazard of ${label}`;
    return regressions.length > 1 ? `${label}, by cluster` : 'The outcome by cluster';
  };
  return [
    curves && !curves.joint ? curveFigures(curves, context, kit) : [],
    ...regressions.map((each, at) => effects(numbered('outcome', at), titleOf(each), each, context, kit)),
    ...(curves?.competingRegressions ?? []).map((each, at) =>
      effects(`competing-${at + 1}`, titleOf(each), each, context, kit),
    ),
    ...treatments.map((each, at) => treatmentFigure(numbered('treatment', at), each, context, kit)),
    predictiveFigures(related.predictiveValues, context, kit),
    riskFactors ? effects('risk-factors', 'What predicts membership', riskFactors, context, kit) : [],
    shiftFigures(related, context, kit),
  ].flat();
}
