// The predictive value in tables, figures and words.
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { Kit } from '../../drawing/index.js';
import { fixed, intervalCell, pCell } from '../../result/cells.js';
import { type Naming, levelName } from '../../result/naming.js';
import { CI_NOTE } from '../../result/regression-layout.js';
import { type TextTable, nestedRows } from '../../result/text-table.js';
import { capitalized, counted, listed } from '../../runtime/words.js';
import { numbered } from '../wording.js';
import { decimals } from './conclusion.js';
import type { Difference, Performance } from './estimates.js';
import type { PredictiveValue } from './predictive-value.js';
import { isRanked } from './target.js';

const MODELS = ['base', 'clusters', 'variables'] as const;

const DEFINITIONS = {
  logistic: 'the area under the ROC curve (AUC)',
  cox: "Harrell's concordance",
  multinomial: 'the mean AUC of each category against the rest',
  linear: 'R²',
  poisson: 'the share of the Poisson deviance explained',
};

const CLASS_TERMS = {
  'posterior probabilities': 'the posterior probabilities of the classes',
  labels: 'the class labels',
  'indicator labels': 'the class labels that the clustered columns give without the membership covariates',
};

const VARIABLE_TERMS = {
  columns: 'the clustered variables',
  'visit summaries': "each subject's mean, slope, first and last value of each response",
};

function modelNames({ covariates, variablesAs }: PredictiveValue) {
  const rival = variablesAs === 'columns' ? 'variables' : 'visit summaries';
  return covariates.length > 0
    ? { base: 'covariates', clusters: 'covariates + classes', variables: `covariates + ${rival}`, rival }
    : { base: 'no predictor', clusters: 'classes', variables: rival, rival };
}

function validation({ folds, repeats }: PredictiveValue): string {
  return `${folds}-fold cross-validation${repeats > 1 ? `, repeated ${repeats} times` : ''}`;
}

function table(value: PredictiveValue, at: number, naming: Naming): TextTable {
  const { outcome, event, measure, differences, subjects, conclusion, note } = value;
  const names = modelNames(value);
  const rows: [string, Performance & Partial<Difference>][] = [
    ...MODELS.map((model): [string, Performance] => [names[model], value[model]]),
    ['gain from the classes', differences.clustersVsBase],
    [`gain from the ${names.rival}`, differences.variablesVsBase],
    [`classes less ${names.rival}`, differences.clustersVsVariables],
  ];
  const terms = `The models use ${CLASS_TERMS[value.classesAs]}, or ${VARIABLE_TERMS[value.variablesAs]}.`;
  const shown = rows.map(([name, row]) => [
    capitalized(name),
    intervalCell(row.se === 0 ? { ...row, lower: null } : row, (figure) => fixed(figure, 3)),
    row.p === undefined ? '' : pCell(row.p),
  ]);
  return {
    name: numbered('predictive-value', at),
    title: `Cross-validated prediction of ${levelName(naming, outcome, event)}`,
    note: `${conclusion} ${counted(subjects, 'subject')}, ${validation(value)}. ${terms} ${note}`.trim(),
    footnotes: [{ text: `The measure is ${DEFINITIONS[value.family]}. ${CI_NOTE}.`, at: [[-1, 1]] }],
    head: ['Model', `${capitalized(measure)} (95% CI)`, 'p'],
    rows: nestedRows(
      shown.map((row, place) => ({ variable: place < MODELS.length ? 'Predictors' : 'Differences', row })),
    ),
    cells: [
      ['model', measure, 'lower', 'upper', 'p'],
      ...rows.map(([name, { estimate, lower, upper, p = null }]) => [name, estimate, lower, upper, p]),
    ],
  };
}

/** A result saved by an earlier release has no `values`. */
export function predictiveTables(values: PredictiveValue[] | undefined, naming: Naming): TextTable[] {
  return (values ?? []).flatMap((value, at) => (value.verdict ? table(value, at, naming) : []));
}

export function predictiveFigures(
  values: PredictiveValue[] | undefined,
  context: Context,
  kit: Kit,
): Figure[] {
  return (values ?? []).flatMap((value, at) => {
    const { roc, measure, verdict, outcome, conclusion } = value;
    if (!verdict) return [];
    const names = modelNames(value);
    const label = context.labelOf(outcome);
    if (roc) {
      const caption = `Each curve is the mean over the folds of a ${validation(value)}. ${conclusion}`;
      const curves = MODELS.map((model) => ({
        name: `${capitalized(names[model])} (AUC ${decimals(value[model].estimate)})`,
        sensitivity: roc[model],
      }));
      const words = { name: numbered('roc', at), title: `ROC curves for ${label}`, caption };
      return kit.rocCurves(words, roc.falsePositiveRate, curves);
    }
    const words = {
      name: numbered('predictive-value', at),
      title: `Predictive value for ${label}`,
      caption: `By ${validation(value)}, with 95% intervals. The dashed line is chance. ${conclusion}`,
    };
    const rows = MODELS.map((model) => ({ name: capitalized(names[model]), ...value[model] }));
    return kit.modelIntervals(words, rows, {
      label: capitalized(measure),
      chance: isRanked(value) ? 0.5 : 0,
    });
  });
}

/** For the methods paragraph. */
export function predictiveSentences(values: PredictiveValue[] | undefined, naming: Naming): string[] {
  const scored = (values ?? []).filter(({ verdict }) => verdict);
  if (scored.length === 0) return [];
  const [{ covariates, classesAs, variablesAs, folds }] = scored;
  const isRepeatedAlike = scored.every(({ repeats }) => repeats === scored[0].repeats);
  const how = isRepeatedAlike ? validation(scored[0]) : `repeated ${folds}-fold cross-validation`;
  const base =
    covariates.length > 0
      ? `on ${listed(
          covariates.map((column) => naming.fullName(column)),
          20,
        )} alone`
      : 'without predictors';
  const measures = scored.map(
    ({ family, outcome }) => `${DEFINITIONS[family]} for ${naming.fullName(outcome)}`,
  );
  return [
    `To assess predictive value we compared three ridge regressions by ${how}: one ${base}, one that added ${CLASS_TERMS[classesAs]}, and one that added ${VARIABLE_TERMS[variablesAs]} instead.`,
    'The classes were found once, without the outcome; penalties and missing predictors were estimated from the training folds alone.',
    `We report ${listed(measures, 20)}, with intervals from influence functions (LeDell et al. 2015).`,
  ];
}
