// The outcome's results in tables and words, for the terminal and the report alike.
import { NONE, fixed, percentCell } from '../result/cells.js';
import type { Naming } from '../result/naming.js';
import { measureColumn } from '../result/regression-layout.js';
import { optionError } from '../runtime/errors.js';
import { listed } from '../runtime/words.js';
import type { TextTable } from '../result/text-table.js';
import type { Description } from '../synthesize/describe.js';
import { predictiveSentences, predictiveTables } from './predictive/presentation.js';
import { regressionTables, withReferences } from './regression-tables.js';
import type { ClusterRegression, ClusterTerm, Modelled } from './regression.js';
import type { Related } from './relate.js';
import type { Sensitivity, SensitivityRow } from './sensitivity.js';
import { completeSurvival, curveTables, proportionalityTable, survivalSentences } from './survival-tables.js';
import { overallTable, overallTests } from './test-table.js';
import { treatmentSentences, treatmentTable } from './treatment/tables.js';
import {
  atLevel,
  effectCells,
  effectFigures,
  isMembership,
  measureName,
  numbered,
  outcomeName,
  regressionsOf,
  sensitivitiesOf,
  shownEffect,
} from './wording.js';

export type Reported = Partial<Related> & { description?: Description };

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

/** With all that its table needs, whichever release saved it. */
export const shownRegression = (
  { description }: Reported,
  saved: ClusterRegression,
  naming: Naming,
): ClusterRegression => withReferences(against(saved, naming.reference), description?.columns ?? []);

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

/** A row for each term, under the names of the data. */
function termCells(regression: ClusterRegression, names: string[]): TextTable['cells'] {
  const { terms, uncorrected } = regression;
  const { head, row } = effectCells(regression, terms, uncorrected);
  return [
    ['term', ...head],
    ...shownTerms(regression).map((at) => [termName(regression, terms[at], names), ...row(at)]),
  ];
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
  naming: Naming,
): TextTable {
  const { columns, rows } = sensitivity;
  const names = naming.groups;
  const clusters = [...new Set(rows.flatMap(({ terms }) => terms.map(({ cluster }) => Number(cluster))))];
  const clusterTerms = ({ terms }: SensitivityRow) =>
    clusters.map((c) => terms.find(({ cluster }) => cluster === c));
  const column = measureColumn(regression ? measureName(regression) : 'difference', regression?.confidence);
  const effects = regression
    ? ` Each ${measureName(regression)} is for ${outcomeName(regression, naming)}, against ${names[regression.reference]}. ${column.abbreviations}`
    : '';
  const head = ['shift', 'k', 'adjusted Rand', 'labels changed'];
  const shifted = columns.map((each) => naming.fullName(each));
  return {
    name,
    title: `Sensitivity to values of ${listed(shifted, 20)} that are missing not at random`,
    note: `The imputed values are shifted by so many standard deviations (SD); labels and effects are at the k of the result.${effects}${sensitivity.reimputed ? ' They were imputed only for this, so the row at 0 differs a little from the result.' : ''} ${tipSentences(sensitivity, names)}`,
    head: [
      'Shift (SD)',
      'k',
      'Adjusted Rand index',
      'Labels changed',
      ...clusters.map((c) => `${names[c]}\n${column.head}`),
    ],
    rows: rows.map((row) => [
      fixed(row.delta, 2),
      String(row.k),
      fixed(row.adjustedRand, 2),
      percentCell(row.moved),
      ...clusterTerms(row).map((term) => (term ? column.cell(shownEffect(term)) : NONE)),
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

export function outcomeTables(related: Reported, naming: Naming): TextTable[] {
  const { survival, riskFactors, treatments = [] } = related;
  const regressions = regressionsOf(related);
  const curves = survival && completeSurvival(survival);
  const { competing = [], competingRegressions = [] } = curves ?? {};
  const byCause = ({ outcome }: Modelled, table: TextTable) =>
    competing.length > 0 && outcome === curves?.status
      ? { ...table, title: table.title.replace(/by (?=Cox|Weibull)/, 'by cause-specific ') }
      : table;
  const termTables = (name: string, saved: ClusterRegression) => {
    const regression = shownRegression(related, saved, naming);
    const [main, ...uncorrected] = regressionTables(name, regression, naming);
    return [{ ...byCause(saved, main), cells: termCells(regression, naming.groups) }, ...uncorrected];
  };
  const allRegressions = [...regressions, ...competingRegressions];
  return [
    curves?.joint ? null : curves && curveTables(curves, naming),
    regressions.flatMap((each, at) => termTables(numbered('outcome', at), each)),
    competingRegressions.flatMap((each, at) => termTables(`competing-${at + 1}`, each)),
    proportionalityTable(allRegressions, naming),
    treatments.map((each, at) => byCause(each, treatmentTable(numbered('treatment', at), each, naming))),
    predictiveTables(related.predictiveValues, naming),
    riskFactors && termTables('risk-factors', riskFactors),
    overallTable(related, naming),
    sensitivitiesOf(related).map(([each, regression], at) =>
      sensitivityTable(numbered('sensitivity', at), each, regression, naming),
    ),
  ].flatMap((table) => table ?? []);
}

function modelWords({ family, exposure, referenceLevel }: ClusterRegression, naming: Naming): string {
  if (family === 'cox') return "Cox regression (Cox 1972) with Efron's method for ties";
  if (family === 'multinomial')
    return `multinomial logistic regression, with ${referenceLevel} as the reference`;
  if (family !== 'poisson') return `${family} regression`;
  return `Poisson regression with sandwich standard errors (Zou 2004)${exposure ? ` and the log of ${naming.fullName(exposure)} as an offset` : ''}`;
}

/** For the methods paragraph. `adjust` names the covariates, with commas between them. */
export function outcomeSentences(related: Partial<Related>, adjust: string, naming: Naming): string[] {
  const { one, many } = naming.noun;
  const named = (columns: string[]) =>
    listed(
      columns.map((column) => naming.fullName(column)),
      Infinity,
    );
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
  const uncorrected = fitted
    .filter(({ correction }) => correction !== 'bch')
    .map((each) => (each === riskFactors ? 'the risk factors' : naming.fullName(each.outcome)));
  const isImputed = fitted.some(({ imputations }) => imputations > 1);
  const adjusted = adjust && `, adjusted for ${named(adjust.split(','))}`;
  return [
    ...(survival ? survivalSentences(completeSurvival(survival), naming) : []),
    ...regressions.map(
      (each) =>
        `We related ${naming.fullName(each.outcome)} to the ${one} by ${modelWords(each, naming)}${adjusted}.`,
    ),
    ...treatmentSentences(treatments, naming),
    regression?.proportionalHazards &&
      'Proportional hazards were tested by the score test of Grambsch and Therneau (1994), on the Kaplan-Meier scale of time.',
    riskFactors && `We related the ${one} to its risk factors by multinomial logistic regression.`,
    overallTests(related, naming).length > 0 &&
      `Differences across all ${many} were tested by Wald tests${isImputed ? ', pooled over the imputations by the D₁ rule (Li et al. 1991)' : ''}.`,
    fitted.some(({ correction }) => correction === 'bch') &&
      'Classification error was corrected for by the three-step BCH method (Bolck et al. 2004; Vermunt 2010), with sandwich standard errors.',
    uncorrected.length > 0 &&
      `${uncorrected.length < fitted.length ? `For ${listed([...new Set(uncorrected)])} that correction could not be made, and the` : 'The'} labels were taken as true, which pulls an estimate toward no effect as far as they are wrong.`,
    isImputed &&
      "Where these regressions needed values that were still missing, those were multiply imputed by chained equations. The regressions were fitted to each imputed data set, and pooled by Rubin's rules (Rubin 1987).",
    ...predictiveSentences(related.predictiveValues, naming),
    sensitivity &&
      `To test the assumption that values were missing at random, we shifted the imputed values of ${named(sensitivity.columns)} by ${sensitivity.rows[0].delta} to ${sensitivity.rows.at(-1)?.delta} standard deviations and repeated the analysis.`,
  ].filter((sentence) => typeof sentence === 'string');
}
