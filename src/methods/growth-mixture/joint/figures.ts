import type { Context } from '../../../drawing/context.js';
import type { Figure } from '../../../drawing/figure.js';
import type { Kit } from '../../../drawing/index.js';
import { incidencesOf } from '../../../outcome/survival-tables.js';
import type { GrowthMixtureResult } from '../growth-mixture.js';
import { conditionsSentence } from './words.js';

export function jointFigures(
  { joint, survival, model }: GrowthMixtureResult,
  context: Context,
  kit: Kit,
): Figure[] {
  if (!joint || !survival || !model.joint) return [];
  const { time, status, causes, start } = model.joint;
  const headings = causes.map((cause) => `${context.labelOf(status)} = ${cause}`);
  const incidences = headings.map((heading, j) => ({
    heading,
    curves: survival.curves.map((curve) => {
      const { time: times, incidence, incidenceLower, incidenceUpper } = incidencesOf(survival, curve)[j];
      return {
        time: [start, ...times],
        estimate: [0, ...incidence],
        lower: [0, ...incidenceLower],
        upper: [0, ...incidenceUpper],
      };
    }),
  }));
  const hazards = headings.map((heading, j) => ({
    heading,
    curves: joint.hazards
      .filter(({ cause }) => cause === causes[j])
      .map((curve) => ({ ...curve, estimate: curve.hazard })),
  }));
  const source =
    "From the joint model, with pointwise 95% confidence bands. A curve ends with its class's last follow-up.";
  const ofEvent = headings.length > 1 ? '' : ` of ${headings[0]},`;
  const atMeans = model.joint.adjust.length > 0 ? ' The covariates are at their means.' : '';
  return [
    ...kit.curvesByCause(
      {
        name: 'incidence',
        title: `Cumulative incidence${ofEvent} by class`,
        caption: `${source} ${conditionsSentence(model.joint)}`.trim(),
      },
      incidences,
      { time, label: 'Cumulative incidence', isChance: true },
      context,
    ),
    ...kit.curvesByCause(
      {
        name: 'hazards',
        title: `Hazards${ofEvent} by class`,
        caption: `${source}${atMeans} A wide band is cut off at the top.`,
      },
      hazards,
      { time, label: 'Hazard (events per unit of time)', isChance: false },
      context,
    ),
  ];
}
