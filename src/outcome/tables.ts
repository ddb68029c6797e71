// The outcome's results in tables and words, for the terminal and the report alike.
import { optionError } from '../runtime/errors.js';
import { counted, figure, listed, pValue, percent, show, showAll } from '../runtime/words.js';
import type { Ratio } from '../synthesize/pool-regression.js';
import type { TextTable } from '../result/text-table.js';
import { predictiveSentences, predictiveTables } from './predictive/presentation.js';
import type { ClusterRegression, ClusterTerm } from './regression.js';
import type { Related } from './relate.js';
import type { Sensitivity, SensitivityRow } from './sensitivity.js';
import { completeSurvival, curveTables, proportionalityTable, survivalSentences } from './survival-tables.js';

/** How the clusters are called, and which is the reference if not the result's own. */
export interface Naming {
  names: string[];
  reference?: number;
}

/** With the reference that is asked for. A regression that 0.1 saved has cluster 0, and no correction. */
export function against(saved: ClusterRegression, reference?: number): ClusterRegression {
  const {
    reference: fitted = 0,
    uncorrected = null,
    byReference,
    note = '',
  }: Partial<ClusterRegression> = saved;
  const terms = saved.terms.map((term: Omit<ClusterTerm, 'cluster' | 'hazardRatio'>) => ({
    cluster: null,
    hazardRatio: null,
    ...term,
  }));
  if (reference === undefined || reference === fitted)
    return { ...saved, terms, reference: fitted, uncorrected, note };
  const other = byReference?.at(reference);
  if (!other)
    throw optionError(
      `This result has no comparisons with cluster ${reference}. Fit it again with that \`reference\`.`,
    );
  return { ...saved, ...other, reference };
}

export const effectName = ({ family }: ClusterRegression): string =>
  ({ linear: 'estimate', cox: 'hazard ratio', weibull: 'hazard ratio' })[family as string] ?? 'odds ratio';

/** As it is reported: a difference, or a ratio. */
export const shownEffect = (term: ClusterTerm): Ratio => term.hazardRatio ?? term.oddsRatio ?? term;

export function termName(
  { family }: ClusterRegression,
  { term, cluster }: ClusterTerm,
  names: string[],
): string {
  if (family !== 'multinomial' && names[Number(cluster)] === `cluster ${cluster}`) return term;
  if (cluster === null) return term;
  return family === 'multinomial' ? `${names[cluster]}: ${term}` : names[cluster];
}

/** The positions of the terms that are shown. Only a linear model's intercept means much. */
export function shownTerms({ family, terms }: ClusterRegression): number[] {
  return [...terms.keys()].filter((at) => family === 'linear' || terms[at].term !== '(Intercept)');
}

function modelName({ family, outcome, event }: ClusterRegression): string {
  if (family === 'multinomial') return 'Multinomial regression of the cluster on its risk factors';
  if (family === 'linear') return `Linear regression of ${show(outcome)}`;
  if (family === 'weibull') return `Weibull hazards of ${show(outcome)} = ${show(event)} in the joint model`;
  return `${family === 'cox' ? 'Cox' : 'Logistic'} regression of ${show(outcome)} = ${show(event)}`;
}

/** With its last zeros, which tell 1.00 from 1. */
const precise = (value: number | null) =>
  value !== null && Math.abs(value) >= 1e-4 && Math.abs(value) < 99.95 ? value.toPrecision(3) : figure(value);
const interval = ({ lower, upper }: Ratio) => `${precise(lower)} to ${precise(upper)}`;
const withInterval = (term: ClusterTerm) =>
  `${precise(shownEffect(term).estimate)} (${interval(shownEffect(term))})`;

function effectFigures(term: ClusterTerm) {
  const { estimate, lower, upper } = shownEffect(term);
  return [estimate, lower, upper];
}

function regressionTable(name: string, regression: ClusterRegression, names: string[]): TextTable {
  const { terms, uncorrected, confidence, reference, rows, imputations, weighted, note } = regression;
  const effect = effectName(regression);
  const figures = (term: ClusterTerm) => [...effectFigures(term), term.p];
  const pooling = imputations > 1 ? `, pooled over ${imputations} imputations` : '';
  const columns = [effect, 'lower', 'upper', 'p'];
  return {
    name,
    title: `${modelName(regression)}, against ${names[reference]}`,
    note: `${counted(rows, 'subject')}${pooling}${weighted ? ', with their sampling weights' : ''}. ${note}`.trim(),
    head: ['term', effect, `${percent(confidence)} interval`, 'p', ...(uncorrected ? ['uncorrected'] : [])],
    rows: shownTerms(regression).map((at) => [
      termName(regression, terms[at], names),
      precise(shownEffect(terms[at]).estimate),
      interval(shownEffect(terms[at])),
      pValue(terms[at].p),
      ...(uncorrected ? [withInterval(uncorrected[at])] : []),
    ]),
    cells: [
      ['term', ...columns, ...(uncorrected ? columns.map((column) => `uncorrected ${column}`) : [])],
      ...shownTerms(regression).map((at) => [
        termName(regression, terms[at], names),
        ...figures(terms[at]),
        ...(uncorrected ? figures(uncorrected[at]) : []),
      ]),
    ],
  };
}

function tipSentences({ tips, rows }: Sensitivity, names: string[]): string {
  const sentences = tips.map(({ delta, cluster }) =>
    cluster === null
      ? `At ${delta}, k becomes ${rows.find((row) => row.delta === delta)?.k}.`
      : `At ${delta}, the conclusion on ${names[cluster]} changes.`,
  );
  return (
    sentences.join(' ') || `From ${rows[0].delta} to ${rows[rows.length - 1].delta}, no conclusion tips.`
  );
}

function sensitivityTable(
  sensitivity: Sensitivity,
  regression: ClusterRegression | null | undefined,
  names: string[],
): TextTable {
  const { columns, rows } = sensitivity;
  const clusters = [...new Set(rows.flatMap(({ terms }) => terms.map(({ cluster }) => Number(cluster))))];
  const clusterTerms = ({ terms }: SensitivityRow) =>
    clusters.map((c) => terms.find(({ cluster }) => cluster === c));
  const effects = regression
    ? ` Each ${effectName(regression)} is against ${names[regression.reference]}.`
    : '';
  const head = ['shift', 'k', 'adjusted Rand', 'labels changed'];
  return {
    name: 'sensitivity',
    title: `If the missing values of ${showAll(columns, 20)} are not missing at random`,
    note: `The imputed values are shifted by so many standard deviations; labels and effects are at the k of the result.${effects}${sensitivity.reimputed ? ' The gaps were imputed only for this, so the row at 0 differs a little from the result.' : ''} ${tipSentences(sensitivity, names)}`,
    head: [...head, ...clusters.map((c) => names[c])],
    rows: rows.map((row) => [
      String(row.delta),
      String(row.k),
      row.adjustedRand.toFixed(2),
      percent(row.moved),
      ...clusterTerms(row).map((term) => (term ? withInterval(term) : '-')),
    ]),
    cells: [
      [...head, ...clusters.flatMap((c) => [names[c], `${names[c]} lower`, `${names[c]} upper`])],
      ...rows.map((row) => [
        row.delta,
        row.k,
        row.adjustedRand,
        row.moved,
        ...clusterTerms(row).flatMap((term) => (term ? effectFigures(term) : [null, null, null])),
      ]),
    ],
  };
}

export function outcomeTables(
  { regression, survival, riskFactors, sensitivity, predictiveValues }: Partial<Related>,
  { names, reference }: Naming,
): TextTable[] {
  const curves = survival && completeSurvival(survival);
  const { competing = [], competingRegressions = [] } = curves ?? {};
  const hazardTable = (name: string, saved: ClusterRegression) => {
    const table = regressionTable(name, against(saved, reference), names);
    return competing.length > 0 ? { ...table, title: `Cause-specific ${table.title}` } : table;
  };
  return [
    curves?.joint ? null : curves && curveTables(curves, names),
    regression && hazardTable('outcome', regression),
    competingRegressions.map((each, at) => hazardTable(`competing-${at + 1}`, each)),
    proportionalityTable([regression ?? {}, ...competingRegressions]),
    predictiveTables(predictiveValues),
    riskFactors && regressionTable('risk-factors', against(riskFactors, reference), names),
    sensitivity && sensitivityTable(sensitivity, regression, names),
  ].flatMap((table) => table ?? []);
}

/** For the methods paragraph. `adjust` names the covariates, with commas between them. */
export function outcomeSentences(
  { regression, survival, riskFactors, sensitivity, predictiveValues }: Partial<Related>,
  adjust: string,
): string[] {
  // A joint model's event is part of the method, which describes it.
  if (survival?.joint) return outcomeSentences({ riskFactors }, adjust);
  const both = [
    regression,
    riskFactors,
    ...(survival ? completeSurvival(survival).competingRegressions : []),
  ].flatMap((each) => (each ? against(each) : []));
  const models = {
    linear: 'linear regression',
    logistic: 'logistic regression',
    cox: "Cox regression with Efron's method for ties",
    multinomial: '',
    weibull: '',
  };
  const adjusted = adjust && `, adjusted for ${adjust.replaceAll(',', ', ')}`;
  return [
    ...(survival ? survivalSentences(completeSurvival(survival)) : []),
    regression &&
      `We related ${regression.outcome} to the cluster by ${models[regression.family]}${adjusted}.`,
    regression?.proportionalHazards &&
      'Proportional hazards were tested by the score test of Grambsch and Therneau (1994), on the Kaplan-Meier scale of time.',
    riskFactors && 'We related the cluster to its risk factors by multinomial logistic regression.',
    both.some(({ correction }) => correction === 'bch') &&
      'Misclassification was corrected for by the three-step BCH method (Bolck, Croon and Hagenaars 2004; Vermunt 2010), with sandwich standard errors.',
    both.some(({ correction }) => correction !== 'bch') &&
      'The labels were taken as true, which pulls an estimate toward no effect as far as they are wrong.',
    both.some(({ imputations }) => imputations > 1) &&
      "Regressions were fitted to each imputed data set, and pooled by Rubin's rules.",
    ...predictiveSentences(predictiveValues),
    sensitivity &&
      `To test the assumption on the gaps, we shifted the imputed values of ${listed(sensitivity.columns, 20)} by ${sensitivity.rows[0].delta} to ${sensitivity.rows.at(-1)?.delta} standard deviations and repeated the analysis.`,
  ].filter((sentence) => typeof sentence === 'string');
}
