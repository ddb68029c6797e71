// How effects and their models are written, in tables and figures alike.
import type { Value } from '../data/table.js';
import { type Naming, levelName, nameWithUnit } from '../result/naming.js';
import type { Spanner } from '../result/text-table.js';
import { counted } from '../runtime/words.js';
import type { Ratio } from '../synthesize/pool-regression.js';
import type { Ratios } from './estimation.js';
import type { ClusterRegression, Modelled } from './regression.js';
import type { Related } from './relate.js';
import type { Sensitivity } from './sensitivity.js';

/** A term, or a treatment's effect. */
export type Effect = Ratio & Partial<Ratios> & { p: number | null };

/** A sentence claims a difference where p is below this. */
export const LEVEL = 0.05;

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

export const measureName = (model: Parameters<typeof effectName>[0]): string =>
  model.family === 'linear' ? 'difference' : effectName(model);

/** As it is reported: a difference, or a ratio. */
export const shownEffect = (term: Effect): Ratio =>
  term.hazardRatio ?? term.rateRatio ?? term.oddsRatio ?? term;

export const isMembership = ({ family, referenceLevel }: Modelled): boolean =>
  family === 'multinomial' && (referenceLevel ?? null) === null;

/** With its event, or its unit. */
export function outcomeName({ outcome, event }: Pick<Modelled, 'outcome' | 'event'>, naming: Naming): string {
  return event === null ? nameWithUnit(naming, outcome) : levelName(naming, outcome, event);
}

export function regressionName({ family, exposure }: Modelled, naming: Naming): string {
  if (family === 'weibull') return 'Weibull hazards of the joint model';
  const kind =
    { cox: 'Cox', poisson: 'Poisson', multinomial: 'multinomial logistic' }[family as string] ?? family;
  return `${kind} regression${exposure ? `, per ${naming.fullName(exposure)}` : ''}`;
}

export function modelName(model: Modelled, naming: Naming): string {
  const { one } = naming.noun;
  if (isMembership(model)) return `Risk factors for ${one} membership (multinomial logistic regression)`;
  return `Association of ${one} with ${outcomeName(model, naming)}, by ${regressionName(model, naming)}`;
}

/** The name of a row, after the level of a multinomial outcome that it is for. */
export const atLevel = (level: Value | null, name: string): string =>
  level === null ? name : `${level}: ${name}`;

export function sampleNote({ rows, imputations, weighted, note }: Modelled): string {
  const pooling = imputations > 1 ? `, pooled over ${imputations} imputations` : '';
  return `${counted(rows, 'subject')}${pooling}${weighted ? ', with their sampling weights' : ''}. ${note}`.trim();
}

/** Over an estimate and its p, and then the same without the correction. */
export const correctionSpanners = (from: number): Spanner[] => [
  { title: 'Corrected', from, count: 2 },
  { title: 'Uncorrected', from: from + 2, count: 2 },
];

export function effectFigures(term: Effect): (number | null)[] {
  const { estimate, lower, upper } = shownEffect(term);
  return [estimate, lower, upper];
}

/** The columns of a CSV file that hold an effect, unrounded. */
export function effectCells(model: Modelled, terms: Effect[], uncorrected: Effect[] | null) {
  const figures = (term: Effect) => [...effectFigures(term), term.p];
  const columns = [effectName(model), 'lower', 'upper', 'p'];
  return {
    head: [...columns, ...(uncorrected ? columns.map((column) => `uncorrected ${column}`) : [])],
    row: (at: number) => [...figures(terms[at]), ...(uncorrected ? figures(uncorrected[at]) : [])],
  };
}
