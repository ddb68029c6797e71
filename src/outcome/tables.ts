// The outcome's results in tables and words, for the terminal and the report alike.
import { optionError } from '../runtime/errors.js';
import { listed, percent, show, showAll } from '../runtime/words.js';
import type { TextTable } from '../result/text-table.js';
import { predictiveSentences, predictiveTables } from './predictive/presentation.js';
import type { ClusterRegression, ClusterTerm, Modelled } from './regression.js';
import type { Related } from './relate.js';
import type { Sensitivity, SensitivityRow } from './sensitivity.js';
import { completeSurvival, curveTables, proportionalityTable, survivalSentences } from './survival-tables.js';
import { overallTable, overallTests } from './test-table.js';
import { treatmentSentences, treatmentTable } from './treatment/tables.js';
import {
  atLevel,
  effectColumns,
  effectFigures,
  effectName,
  isMembership,
  modelName,
  numbered,
  regressionsOf,
  sampleNote,
  sensitivitiesOf,
  withInterval,
} from './wording.js';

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
    covariateReferences = [],
  }: Partial<ClusterRegression> = saved;
  const isOwn = reference === undefined || reference === fitted;
  const chosen = isOwn ? { terms: saved.terms, uncorrected } : byReference?.at(reference);
  if (!chosen)
    throw optionError(
      `This result has no comparisons with cluster ${reference}. Fit it again with that \`reference\`.`,
    );
  const terms = chosen.terms.map((term: Omit<ClusterTerm, 'cluster' | 'level' | 'hazardRatio'>) => ({
    cluster: null,
    level: null,
    hazardRatio: null,
    ...term,
  }));
  return { ...saved, ...chosen, terms, reference: reference ?? fitted, note, covariateReferences };
}

export function termName(
  regression: ClusterRegression,
  { term, cluster, level }: Pick<ClusterTerm, 'term' | 'cluster' | 'level'>,
  names: string[],
): string {
  if (cluster === null) return atLevel(level, term);
  if (isMembership(regression)) return `${names[cluster]}: ${term}`;
  return atLevel(level, names[cluster] === `cluster ${cluster}` ? term : names[cluster]);
}

/** The positions of the terms that are shown. Only a linear model's intercept means much. */
export function shownTerms({ family, terms }: ClusterRegression): number[] {
  return [...terms.keys()].filter((at) => family === 'linear' || terms[at].term !== '(Intercept)');
}

/** The rows without an estimate that stand before a term: the reference of the clusters, or of its column. */
function referencesBefore(regression: ClusterRegression, at: number, names: string[]): string[] {
  const { terms, reference, covariateReferences } = regression;
  const { cluster, level } = terms[at];
  const membership = isMembership(regression);
  const isFirst = (suits: (term: ClusterTerm) => boolean) =>
    terms.findIndex(
      (each) => each.level === level && (!membership || each.cluster === cluster) && suits(each),
    ) === at;
  if (cluster !== null && !membership)
    return isFirst((each) => each.cluster !== null)
      ? [termName(regression, { term: `cluster=${reference}`, cluster: reference, level }, names)]
      : [];
  return covariateReferences
    .filter(({ column }) => isFirst((each) => each.cluster === cluster && each.term.startsWith(`${column}=`)))
    .map((each) => termName(regression, { term: `${each.column}=${each.level}`, cluster, level }, names));
}

function regressionTable(name: string, regression: ClusterRegression, names: string[]): TextTable {
  const { terms, uncorrected, reference } = regression;
  const columns = effectColumns(regression, terms, uncorrected);
  const shown = shownTerms(regression);
  return {
    name,
    title: `${modelName(regression)}, against ${names[reference]}`,
    note: sampleNote(regression),
    head: ['term', ...columns.head],
    rows: shown.flatMap((at) => [
      ...referencesBefore(regression, at, names).map((each) => [each, ...columns.ofReference]),
      [termName(regression, terms[at], names), ...columns.text(at)],
    ]),
    cells: [
      ['term', ...columns.cellHead],
      ...shown.map((at) => [termName(regression, terms[at], names), ...columns.cells(at)]),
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
  name: string,
  sensitivity: Sensitivity,
  regression: ClusterRegression | undefined,
  names: string[],
): TextTable {
  const { columns, rows } = sensitivity;
  const clusters = [...new Set(rows.flatMap(({ terms }) => terms.map(({ cluster }) => Number(cluster))))];
  const clusterTerms = ({ terms }: SensitivityRow) =>
    clusters.map((c) => terms.find(({ cluster }) => cluster === c));
  const effects = regression
    ? ` Each ${effectName(regression)} is for ${show(regression.outcome)}, against ${names[regression.reference]}.`
    : '';
  const head = ['shift', 'k', 'adjusted Rand', 'labels changed'];
  return {
    name,
    title: `If the missing values of ${showAll(columns, 20)} are not missing at random`,
    note: `The imputed values are shifted by so many standard deviations; labels and effects are at the k of the result.${effects}${sensitivity.reimputed ? ' They were imputed only for this, so the row at 0 differs a little from the result.' : ''} ${tipSentences(sensitivity, names)}`,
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

export function outcomeTables(related: Partial<Related>, { names, reference }: Naming): TextTable[] {
  const { survival, riskFactors, treatments = [] } = related;
  const regressions = regressionsOf(related);
  const curves = survival && completeSurvival(survival);
  const { competing = [], competingRegressions = [] } = curves ?? {};
  const byCause = ({ outcome }: Modelled, table: TextTable) =>
    competing.length > 0 && outcome === curves?.status
      ? { ...table, title: `Cause-specific ${table.title}` }
      : table;
  const termsTable = (name: string, saved: ClusterRegression) =>
    byCause(saved, regressionTable(name, against(saved, reference), names));
  return [
    curves?.joint ? null : curves && curveTables(curves, names),
    regressions.map((each, at) => termsTable(numbered('outcome', at), each)),
    competingRegressions.map((each, at) => termsTable(`competing-${at + 1}`, each)),
    proportionalityTable([...regressions, ...competingRegressions]),
    treatments.map((each, at) => byCause(each, treatmentTable(numbered('treatment', at), each, names))),
    predictiveTables(related.predictiveValues),
    riskFactors && regressionTable('risk-factors', against(riskFactors, reference), names),
    overallTable(related),
    sensitivitiesOf(related).map(([each, regression], at) =>
      sensitivityTable(numbered('sensitivity', at), each, regression, names),
    ),
  ].flatMap((table) => table ?? []);
}

function modelWords({ family, exposure, referenceLevel }: ClusterRegression): string {
  if (family === 'cox') return "Cox regression (Cox 1972) with Efron's method for ties";
  if (family === 'multinomial')
    return `multinomial logistic regression, with ${referenceLevel} as the reference`;
  if (family !== 'poisson') return `${family} regression`;
  return `Poisson regression with sandwich standard errors (Zou 2004)${exposure ? ` and the log of ${exposure} as an offset` : ''}`;
}

/** For the methods paragraph. `adjust` names the covariates, with commas between them. */
export function outcomeSentences(related: Partial<Related>, adjust: string): string[] {
  const { regression, riskFactors, sensitivity, treatments = [] } = related;
  // A joint model's event is part of the method, which describes it.
  const survival = related.survival?.joint ? null : related.survival;
  const regressions = regressionsOf(related).filter(({ family }) => family !== 'weibull');
  const fitted = [
    ...regressions,
    ...treatments,
    ...(riskFactors ? [riskFactors] : []),
    ...(survival ? completeSurvival(survival).competingRegressions : []),
  ];
  const isImputed = fitted.some(({ imputations }) => imputations > 1);
  const adjusted = adjust && `, adjusted for ${adjust.replaceAll(',', ', ')}`;
  return [
    ...(survival ? survivalSentences(completeSurvival(survival)) : []),
    ...regressions.map(
      (each) => `We related ${each.outcome} to the cluster by ${modelWords(each)}${adjusted}.`,
    ),
    ...treatmentSentences(treatments),
    regression?.proportionalHazards &&
      'Proportional hazards were tested by the score test of Grambsch and Therneau (1994), on the Kaplan-Meier scale of time.',
    riskFactors && 'We related the cluster to its risk factors by multinomial logistic regression.',
    overallTests(related).length > 0 &&
      `Differences across all clusters were tested by Wald tests${isImputed ? ', pooled over the imputations by the D₁ rule (Li et al. 1991)' : ''}.`,
    fitted.some(({ correction }) => correction === 'bch') &&
      'Classification error was corrected for by the three-step BCH method (Bolck et al. 2004; Vermunt 2010), with sandwich standard errors.',
    fitted.some(({ correction }) => correction !== 'bch') &&
      'The labels were taken as true, which pulls an estimate toward no effect as far as they are wrong.',
    isImputed &&
      "Regressions were fitted to each imputed data set, and pooled by Rubin's rules (Rubin 1987).",
    ...predictiveSentences(related.predictiveValues),
    sensitivity &&
      `To test the assumption that values were missing at random, we shifted the imputed values of ${listed(sensitivity.columns, 20)} by ${sensitivity.rows[0].delta} to ${sensitivity.rows.at(-1)?.delta} standard deviations and repeated the analysis.`,
  ].filter((sentence) => typeof sentence === 'string');
}
