// The sentences and tables on covariates. Results of earlier releases lack the fields that these read.
import { momentOf } from '../../data/clock.js';
import { fixed, pCell } from '../../result/cells.js';
import type { Naming } from '../../result/naming.js';
import type { TextTable } from '../../result/text-table.js';
import { listed, rounded, showAll } from '../../runtime/words.js';
import { membershipTable } from '../../summary/coefficient-tables.js';
import type { GrowthMixtureResult } from './growth-mixture.js';
import { mayUnderstateErrors } from './model.js';
import { MOST } from './options.js';
import type { GrowthCovariate } from './terms.js';

type Reported = Pick<GrowthMixtureResult, 'model' | 'timeOrigin' | 'random' | 'design' | 'weightedSizes'> &
  Partial<Pick<GrowthMixtureResult, 'membership' | 'effectTests' | 'curvesAt'>>;

/** At which values of the covariates the curves hold; nothing without any. */
export function curvesAtSentences({ curvesAt = [] }: Reported): string[] {
  const values = curvesAt.map(({ term, value }) => `${term} ${rounded(value, 3)}`);
  return values.length > 0
    ? [`The curves hold at the covariates' means over the visits (${listed(values, MOST.covariates)}).`]
    : [];
}

export function covariateSentences(result: Reported): string[] {
  const { covariates, membership = [] } = result.model;
  const sentence = (some: Pick<GrowthCovariate, 'name'>[], write: (names: string) => string) =>
    some.length > 0
      ? [
          write(
            showAll(
              some.map(({ name }) => name),
              Infinity,
            ),
          ),
        ]
      : [];
  return [
    ...sentence(
      covariates.filter(({ byClass }) => !byClass),
      (names) => `It was adjusted for ${names}, with effects common to the classes.`,
    ),
    ...sentence(
      covariates.filter(({ byClass }) => byClass),
      (names) => `Each class had its own effects of ${names}.`,
    ),
    ...sentence(
      covariates.filter(({ onSlope }) => onSlope),
      (names) => `Both the level and the slope in time depended on ${names}.`,
    ),
    ...curvesAtSentences(result),
    ...sentence(
      membership,
      (names) =>
        `Class membership was regressed on ${names} within the model, by a multinomial logit (the one-step approach; Dayton and Macready 1988).`,
    ),
  ];
}

const HYPOTHESES = { none: 'is 0', equal: 'is the same in all classes' };

function effectTestTable(
  { effectTests = [], model, timeOrigin, design, weightedSizes }: Reported,
  naming: Naming,
): TextTable {
  const variance = design
    ? 'The p-values are of F tests that allow for the sampling design.'
    : `The tests rest on ${mayUnderstateErrors(model.design) || weightedSizes ? 'a sandwich variance by subject' : 'the observed information'}.`;
  return {
    name: 'effect-tests',
    title: "Wald tests of the covariates' effects",
    note: `The effects are among the parameters. ${variance}`,
    head: ['Hypothesis: the effect of', 'Wald statistic', 'df', 'p'],
    rows: effectTests.map(({ column, covariate, on, hypothesis, statistic, df, pValue }) => {
      const hasSlope = model.covariates.some(({ name, onSlope }) => name === covariate && onSlope);
      const target = on === 'level' && hasSlope ? `level at ${momentOf(model, timeOrigin)}` : on;
      const response = model.responses.length > 1 ? ` of ${naming.fullName(column)}` : '';
      return [
        `${naming.fullName(covariate)} on the ${target}${response} ${HYPOTHESES[hypothesis]}`,
        fixed(statistic, 2),
        String(df),
        pCell(pValue),
      ];
    }),
  };
}

export function covariateTables(result: Reported, naming: Naming): TextTable[] {
  return [effectTestTable(result, naming), membershipTable(result.membership, naming)];
}
