// How effects and their models are written, in tables and figures alike.
import type { Value } from '../data/table.js';
import { capitalized, counted, figure, pValue, percent, show } from '../runtime/words.js';
import type { Ratio } from '../synthesize/pool-regression.js';
import type { Ratios } from './estimation.js';
import type { ClusterRegression, Modelled } from './regression.js';
import type { Related } from './relate.js';
import type { Sensitivity } from './sensitivity.js';

/** A term, or a treatment's effect. */
export type Effect = Ratio & Partial<Ratios> & { p: number | null };

/** A result saved by an earlier release has only the one. */
export function regressionsOf({ regression, regressions }: Partial<Related>): ClusterRegression[] {
  return regressions ?? (regression ? [regression] : []);
}

/** Each with the regression whose terms it follows. */
export function sensitivitiesOf(related: Partial<Related>): [Sensitivity, ClusterRegression | undefined][] {
  const { sensitivity, sensitivities, regression } = related;
  if (!sensitivities) return sensitivity ? [[sensitivity, regression ?? undefined]] : [];
  return sensitivities.map((each) => [
    each,
    regressionsOf(related).find(({ outcome }) => outcome === each.outcome),
  ]);
}

/** The stable name of one of several tables or figures. */
export const numbered = (name: string, at: number): string => (at === 0 ? name : `${name}-${at + 1}`);

export function effectName({
  family,
  event,
  exposure,
}: Pick<Modelled, 'family' | 'event' | 'exposure'>): string {
  if (family === 'linear') return 'estimate';
  if (family === 'poisson') return event === null || exposure ? 'rate ratio' : 'risk ratio';
  return family === 'cox' || family === 'weibull' ? 'hazard ratio' : 'odds ratio';
}

/** As it is reported: a difference, or a ratio. */
export const shownEffect = (term: Effect): Ratio =>
  term.hazardRatio ?? term.rateRatio ?? term.oddsRatio ?? term;

export const isMembership = ({ family, referenceLevel }: Modelled): boolean =>
  family === 'multinomial' && (referenceLevel ?? null) === null;

/** With its event, its person-time or its reference. */
export function outcomeName({ outcome, event, exposure, referenceLevel, family }: Modelled): string {
  const name = event === null ? show(outcome) : `${show(outcome)} = ${show(event)}`;
  if (family === 'multinomial') return `${name} (reference ${show(referenceLevel)})`;
  return exposure ? `${name} per ${show(exposure)}` : name;
}

export function modelName(model: Modelled): string {
  if (isMembership(model)) return 'Multinomial regression of the cluster on its risk factors';
  if (model.family === 'weibull') return `Weibull hazards of ${outcomeName(model)} in the joint model`;
  return `${capitalized(model.family)} regression of ${outcomeName(model)}`;
}

/** The name of a row, after the level of a multinomial outcome that it is for. */
export const atLevel = (level: Value | null, name: string): string =>
  level === null ? name : `${level}: ${name}`;

export function sampleNote({ rows, imputations, weighted, note }: Modelled): string {
  const pooling = imputations > 1 ? `, pooled over ${imputations} imputations` : '';
  return `${counted(rows, 'subject')}${pooling}${weighted ? ', with their sampling weights' : ''}. ${note}`.trim();
}

/** With its last zeros, which tell 1.00 from 1. */
const precise = (value: number | null) =>
  value !== null && Math.abs(value) >= 1e-4 && Math.abs(value) < 99.95 ? value.toPrecision(3) : figure(value);

function interval(term: Effect): string {
  const { lower, upper } = shownEffect(term);
  return term.estimate === null ? '-' : `${precise(lower)} to ${precise(upper)}`;
}

export const withInterval = (term: Effect): string =>
  term.estimate === null ? '-' : `${precise(shownEffect(term).estimate)} (${interval(term)})`;

export function effectFigures(term: Effect): (number | null)[] {
  const { estimate, lower, upper } = shownEffect(term);
  return [estimate, lower, upper];
}

/** The columns of a table that hold an effect: as text, and as unrounded cells. */
export function effectColumns(model: Modelled, terms: Effect[], uncorrected: Effect[] | null) {
  const effect = effectName(model);
  const figures = (term: Effect) => [...effectFigures(term), term.p];
  const columns = [effect, 'lower', 'upper', 'p'];
  return {
    head: [effect, `${percent(model.confidence)} interval`, 'p', ...(uncorrected ? ['uncorrected'] : [])],
    text: (at: number) => [
      precise(shownEffect(terms[at]).estimate),
      interval(terms[at]),
      pValue(terms[at].p),
      ...(uncorrected ? [withInterval(uncorrected[at])] : []),
    ],
    ofReference: [model.family === 'linear' ? '0' : '1', 'reference', '', ...(uncorrected ? [''] : [])],
    cellHead: [...columns, ...(uncorrected ? columns.map((column) => `uncorrected ${column}`) : [])],
    cells: (at: number) => [...figures(terms[at]), ...(uncorrected ? figures(uncorrected[at]) : [])],
  };
}
