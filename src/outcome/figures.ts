import type { Context } from '../drawing/context.js';
import type { Figure } from '../drawing/figure.js';
import type { Kit } from '../drawing/index.js';
import { effectAxis, regressionForest, treatmentForest } from './forests.js';
import { predictiveFigures } from './predictive/presentation.js';
import type { ClusterRegression } from './regression.js';
import type { Related } from './relate.js';
import type { Survival } from './survival-curves.js';
import { completeSurvival, entrySentence, incidencesOf } from './survival-tables.js';
import { type Reported, shownRegression } from './tables.js';
import { numbered, outcomeName, regressionsOf, sensitivitiesOf, shownEffect } from './wording.js';

const LEAST_TOP = 0.05;

/** With competing causes, a figure of the cumulative incidence for each, since 1 less a Kaplan-Meier curve is then no risk. */
function curveFigures(survival: Survival, context: Context, kit: Kit): Figure[] {
  const { curves, status, event, competing, correction } = survival;
  const { one } = context.noun;
  const labels =
    correction === 'bch'
      ? `The curves are corrected for classification error; the numbers at risk are by assigned ${one}.`
      : 'The curves are not corrected for classification error, which draws them together.';
  const closing = `with pointwise 95% confidence bands. ${labels} ${entrySentence(survival)}`.trim();
  const causeName = (cause: Survival['event']) => outcomeName({ outcome: status, event: cause }, context);
  if (competing.length === 0) {
    const caption = `The probability of remaining free of the event, ${causeName(event)}, ${closing}`;
    const steps = curves.map((curve) => ({ ...curve, estimate: curve.survival }));
    const axis = { label: 'Event-free probability', from: 1, top: 1 };
    return kit.stepCurves(
      { name: 'kaplan-meier', title: `Kaplan-Meier curves by ${one}`, caption },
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
      title: `Cumulative incidence of ${causeName(cause)}, by ${one}`,
      caption: `The probability of this event by each time, given that another may come first (Aalen-Johansen), ${closing}`,
    };
    return kit.stepCurves(
      words,
      { ...survival, curves: byCause[j] },
      { label: `Cumulative incidence of ${causeName(cause)}`, from: 0, top },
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
    const of = regression && all.length > 1 ? `: ${outcomeName(regression, context)}` : '';
    const words = { name: numbered('sensitivity', at), title: `Sensitivity to missing values${of}` };
    return kit.byShift(words, shifts, regression && effectAxis(regression, context), context);
  });
}

export function outcomeFigures(related: Reported, context: Context, kit: Kit): Figure[] {
  const { survival, riskFactors, treatments = [] } = related;
  const { one } = context.noun;
  const curves = survival && completeSurvival(survival);
  const titleOf = (regression: ClusterRegression) => {
    const isByCause = curves?.competing.length && regression.outcome === curves.status;
    return `${isByCause ? 'Cause-specific hazard of' : `Association of ${one} with`} ${outcomeName(regression, context)}`;
  };
  const forest = (name: string, saved: ClusterRegression, title = titleOf(saved)) =>
    regressionForest({ name, title }, shownRegression(related, saved, context), context, kit);
  return [
    curves && !curves.joint ? curveFigures(curves, context, kit) : [],
    ...regressionsOf(related).map((each, at) => forest(numbered('outcome', at), each)),
    ...(curves?.competingRegressions ?? []).map((each, at) => forest(`competing-${at + 1}`, each)),
    ...treatments.map((each, at) => {
      const title = `Effect of ${context.fullName(each.column)} on ${outcomeName(each, context)}, by ${one}`;
      return treatmentForest({ name: numbered('treatment', at), title }, each, context, kit);
    }),
    predictiveFigures(related.predictiveValues, context, kit),
    riskFactors ? forest('risk-factors', riskFactors, `Risk factors for ${one} membership`) : [],
    shiftFigures(related, context, kit),
  ].flat();
}
