import { distinctValues } from '../data/encoding.js';
import { joined } from '../data/join.js';
import { clusterCount, isLabels } from '../data/labels.js';
import { MOST_LEVELS, withCategories } from '../data/roles.js';
import type { Value } from '../data/table.js';
import { isTable } from '../data/to-table.js';
import { type Variable, keepRows, summarize } from '../data/variable.js';
import { type IncompleteData, readIncomplete, suppliedVersions } from '../impute/supplied.js';
import { chooseEvent, eventIndicator } from '../checks/events.js';
import { IMPUTE_AGAIN, checkColumns, withCodesRemedy } from '../checks/role-checks.js';
import { exp } from '../runtime/elementary.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { type Rules, checkOptions, required } from '../runtime/options.js';
import { anyNumber, either, flag, listOf, oneOf, rule, text } from '../runtime/rules.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { counted, show } from '../runtime/words.js';
import { type Coefficients, type Term, regress } from '../statistics/regression.js';
import { type Signs, signedSum } from '../statistics/wald.js';
import { type PooledEstimate, type PoolingOptions, confidenceRule, rubinsRules } from './rubins-rules.js';

interface FitOptions {
  /**
   * The kind of regression.
   * @default logistic if the outcome has two values, else linear
   */
  family?: 'linear' | 'logistic';
  /**
   * The level of the intervals.
   * @default 0.95
   */
  confidence?: number;
}

export interface PoolRegressionOptions extends FitOptions {
  /** The column to regress. */
  outcome: string;
  /**
   * The value of the outcome whose odds are modelled.
   * @default 1, or a word such as dead or yes; else a guess, with a warning
   */
  event?: Value;
  /** Covariates. Text columns get a term per level after the first. */
  adjust?: readonly string[];
  /** Cluster labels per data set, as a result's `imputationLabels`. Cluster 0 is the reference; rows labelled −1 are left out. */
  clusters?: readonly ArrayLike<number>[];
  /** Numeric columns whose values are codes for categories. */
  categorical?: readonly string[];
}

export type Ratio = Record<'estimate' | 'lower' | 'upper', number | null>;

export interface PooledTerm extends PooledEstimate {
  /** `(Intercept)`, a column, or `column=level`. */
  term: string;
  /** Null for a linear model; a part is null where it overflows. */
  oddsRatio: Ratio | null;
}

export interface PooledRegression {
  outcome: string;
  family: 'linear' | 'logistic';
  /** The value whose odds a logistic model describes. */
  event: Value | null;
  rows: number;
  imputations: number;
  confidence: number;
  terms: PooledTerm[];
  warnings: Warning[];
}

const rules: Rules<PoolRegressionOptions> = {
  outcome: text,
  event: either('a number, text, true or false', anyNumber, text, flag),
  adjust: listOf(text),
  categorical: listOf(text),
  clusters: rule(
    'a list with the labels of each data set',
    (value) => Array.isArray(value) && value.every(isLabels),
  ),
  family: oneOf(['linear', 'logistic']),
  confidence: confidenceRule,
};

/**
 * Fits a linear or logistic regression to each completed data set, and combines the fits by Rubin's rules. The data
 * are a list of tables, mice's long layout, or one complete table.
 *
 * @example
 * poolRegression((await impute(rows)).tables, { outcome: 'died', adjust: ['age', 'sex'] });
 */
export function poolRegression(data: IncompleteData, options: PoolRegressionOptions): PooledRegression {
  const given = checkOptions(options, rules);
  const { adjust = [], clusters } = given;
  const source = readIncomplete(data, given);
  const supplied = isTable(source)
    ? {
        completed: new Array<typeof source>(clusters?.length ?? 1).fill(
          withCategories(source, given.categorical),
        ),
      }
    : source;
  const names = [required(given.outcome, 'outcome', 'the column to explain'), ...adjust];
  const versions = names.map((name, j) => suppliedVersions(supplied, name, j === 0 ? 'outcome' : 'adjust'));
  const [outcomes, ...covariates] = versions;
  if (given.family === 'linear' && given.event !== undefined)
    throw new LacunaError('invalid-option', '`event` has no use with the linear `family`. Leave it out.');
  const isAmount = given.family === 'linear' && (outcomes[0].levels?.length ?? 0) <= 2;
  const stacked = joined(
    Float64Array,
    outcomes.map(({ values }) => values),
  );
  const { event = null, warnings: guesses = [] } = isAmount
    ? {}
    : chooseEvent({ ...outcomes[0], values: stacked }, given.event, false);
  const sets = outcomes.map((outcome, index) => [
    event === null ? outcome : eventIndicator(outcome, event),
    ...covariates.map((each) => each[index]),
  ]);
  checkRegressionColumns(sets[0]);
  const [table] = supplied.completed;
  const doubts = [
    ...checkColumns(table, event === null ? 'outcome' : 'event', [outcomes[0]]),
    ...guesses,
    ...checkColumns(table, 'covariate', sets[0].slice(1)),
  ];
  const pooled = poolFits(clusters ? withClusters(sets, clusters) : sets, event, given);
  return {
    ...pooled,
    warnings: mergeWarnings([...withCodesRemedy(doubts, IMPUTE_AGAIN), ...pooled.warnings]),
  };
}

/** The data sets with the cluster as their first predictor, and without the rows that have none. */
function withClusters(sets: readonly Variable[][], clusters: readonly ArrayLike<number>[]): Variable[][] {
  const rowCount = sets[0][0].values.length;
  if (clusters.length !== sets.length || clusters.some(({ length }) => length !== rowCount)) {
    throw new LacunaError(
      'invalid-option',
      `\`clusters\` must hold ${counted(sets.length, 'list')} of ${counted(rowCount, 'label')}, one per data set.`,
    );
  }
  const rows = [...sets[0][0].values.keys()].filter((row) => clusters.every((labels) => labels[row] >= 0));
  const k = Math.max(...clusters.map(clusterCount));
  return sets.map(([response, ...covariates], index) =>
    [response, clusterVariable(clusters[index], k), ...covariates].map((variable) =>
      keepRows(variable, rows),
    ),
  );
}

export function clusterVariable(labels: ArrayLike<number>, k: number): Variable {
  return {
    name: 'cluster',
    values: Float64Array.from(labels),
    levels: Array.from({ length: k }, (_, c) => c),
  };
}

/** The first is the outcome, which may have `firstLevels`. */
export function checkRegressionColumns(variables: readonly Variable[], firstLevels = 2): void {
  variables.forEach(({ name, values, levels = [] }, j) => {
    const faults = [
      variables.findIndex((other) => other.name === name) < j && 'is named twice',
      summarize(values).sd === 0 && 'does not vary',
      levels.length > (j === 0 ? firstLevels : MOST_LEVELS) &&
        `has ${counted(levels.length, 'level')}, where at most ${j === 0 ? firstLevels : MOST_LEVELS} can be used`,
    ];
    const fault = faults.find((each) => typeof each === 'string');
    if (fault) throw invalidData(`Column ${show(name)} of the regression ${fault}.`);
  });
}

export function termsOf({ name, values, levels }: Variable): Term[] {
  if (!levels) return [{ name, values }];
  return levels.slice(1).map((level, at) => ({
    name: `${name}=${level}`,
    values: values.map((code) => Number(code === at + 1)),
  }));
}

/** The two values of an outcome in these data sets, if it has no more. */
export function classesIn(outcomes: readonly Variable[]): number[] | undefined {
  const all = outcomes.map(({ values }) => values);
  return distinctValues(joined(Float64Array, all), 2);
}

export function checkRows(coefficients: number, rows: number): void {
  if (rows <= coefficients)
    throw new LacunaError(
      'too-few-rows',
      `${counted(coefficients, 'coefficient')} need more than ${counted(rows, 'row')}.`,
    );
}

/** Pools a sum of coefficients, each with its sign. */
export function poolContrast(
  fits: readonly Coefficients[],
  signs: Signs,
  options: PoolingOptions,
): PooledEstimate {
  const total = (term: (at: number) => number) => signedSum(signs, term);
  const estimates = fits.map((fit) => total((at) => fit.estimates[at]));
  const variances = fits.map(({ covariance }) => total((a) => total((b) => covariance[a][b])));
  const errors = variances.map((variance) => Math.sqrt(Math.max(0, variance)));
  return rubinsRules(estimates, errors, options);
}

export function ratioOf({ estimate, lower, upper }: PooledEstimate): Ratio {
  const raised = (logRatio: number) => (logRatio < 700 ? exp(logRatio) : null);
  return { estimate: raised(estimate), lower: raised(lower), upper: raised(upper) };
}

/** `ratio` is as in "an odds ratio". */
export function separationWarning(fits: readonly Coefficients[], outcome: string, ratio: string): Warning[] {
  const separated = fits.filter((fit) => fit.separated).length;
  const message =
    `The terms predict ${show(outcome)} perfectly for some subjects, in ${separated} of ${counted(fits.length, 'data set')}, so ` +
    `${ratio} is infinite there. A weak prior keeps the estimates finite: trust their sign, not their size, interval or p-value, which can be large however strong the effect.`;
  return separated > 0 ? [{ code: 'separation', message }] : [];
}

/** Each set holds the outcome, then the predictors. With a `named` event, the outcome is 1 for it. */
function poolFits(
  sets: readonly Variable[][],
  named: Value | null,
  { family: asked, confidence = 0.95 }: FitOptions,
): PooledRegression {
  const [outcome, ...predictors] = sets[0];
  const classes = classesIn(sets.map(([response]) => response));
  const family = asked ?? (classes ? 'logistic' : 'linear');
  if (family === 'logistic' && classes?.length !== 2) {
    throw invalidData(
      `A logistic regression needs an outcome with two values, which ${show(outcome.name)} is not.`,
    );
  }
  const event = family === 'logistic' ? classes?.[1] : undefined;
  const names = ['(Intercept)', ...predictors.flatMap(termsOf).map(({ name }) => name)];
  const rows = outcome.values.length;
  checkRows(names.length, rows);

  const fits = sets.map(([{ values }, ...rest]) => {
    const response = event === undefined ? values : values.map((value) => Number(value === event));
    return regress(family, response, rest.flatMap(termsOf));
  });
  const terms = names.map((term, j) => {
    const pooled = poolContrast(fits, [[j, 1]], { completeDf: rows - names.length, confidence });
    return { term, ...pooled, oddsRatio: event === undefined ? null : ratioOf(pooled) };
  });
  return {
    outcome: outcome.name,
    family,
    event: event === undefined ? null : (named ?? event),
    rows,
    imputations: fits.length,
    confidence,
    terms,
    warnings: separationWarning(fits, outcome.name, 'an odds ratio'),
  };
}
