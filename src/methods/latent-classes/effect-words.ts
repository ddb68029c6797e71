// Covariates, pairs and a factor, in words and tables. A result saved by 0.2.0 has none of these fields.
import { type Coefficient, raised } from '../../mixture/coefficients.js';
import type { TextTable } from '../../result/text-table.js';
import { listed, show, showAll } from '../../runtime/words.js';
import {
  membershipLines,
  membershipTable,
  pCell,
  termLabel,
  withInterval,
} from '../../summary/coefficient-tables.js';
import type { ItemPair, Response } from './effects.js';
import type { LatentClassesResult } from './latent-classes.js';

type Extended = Partial<Pick<LatentClassesResult, 'membership' | 'effects' | 'loadings' | 'pairs'>>;

const MEASURES = { mean: 'difference', 'log rate': 'rate ratio', 'log odds': 'odds ratio' };
const ANSWERS =
  "An odds ratio is of an answer against the column's first, or for an ordinal column of each level against the one below.";

function responseLabel({ column, answer, transform }: Response): string {
  if (answer !== null) return `${column} = ${String(answer)}`;
  return transform ? `${transform} of ${column}` : column;
}

/** A table with these `labels` before each coefficient. */
function coefficientTable<Row extends Coefficient & Pick<Response, 'measure'>>(
  { head, ...about }: Pick<TextTable, 'name' | 'title' | 'note' | 'head'>,
  rows: Row[],
  labels: (row: Row) => string[],
): TextTable {
  const figures = ({ measure, estimate, lower, upper }: Row) =>
    [estimate, lower, upper].map((value) => (measure === 'mean' ? value : raised(value))) as Parameters<
      typeof withInterval
    >;
  return {
    ...about,
    head: [...head, 'measure', 'estimate (95% interval)', 'p'],
    rows: rows.map((row) => [
      ...labels(row),
      MEASURES[row.measure],
      withInterval(...figures(row)),
      pCell(row.pValue),
    ]),
    cells: [
      [...head, 'measure', 'estimate', 'lower', 'upper', 'p'],
      ...rows.map((row) => [...labels(row), MEASURES[row.measure], ...figures(row), row.pValue]),
    ],
  };
}

export function effectTables(
  { membership, effects = [], loadings = [], pairs = [] }: Extended,
  names: string[],
  reference?: number,
): TextTable[] {
  const associations = pairs.flatMap(({ columns, associations: all }) =>
    all.map((each) => ({ ...each, columns, measure: 'log odds' as const })),
  );
  return [
    membershipTable(membership, names, reference),
    coefficientTable(
      {
        name: 'pairs',
        title: 'Pairs that go together within the classes',
        note: ANSWERS,
        head: ['column', 'with'],
      },
      associations,
      ({ columns, answers, measure }) =>
        columns.map((column, at) => responseLabel({ column, answer: answers[at], measure, transform: null })),
    ),
    coefficientTable(
      {
        name: 'covariate-effects',
        title: 'Effects of the covariates within the classes',
        note: ANSWERS,
        head: ['column', 'covariate'],
      },
      effects,
      (row) => [responseLabel(row), termLabel(row)],
    ),
    coefficientTable(
      {
        name: 'loadings',
        title: 'Loadings, per standard deviation of the factor',
        note: ANSWERS,
        head: ['column'],
      },
      loadings,
      (row) => [responseLabel(row)],
    ),
  ];
}

const covariatesIn = ({ effects = [] }: Extended) => [...new Set(effects.map(({ covariate }) => covariate))];
const pairNames = (pairs: ItemPair[]) =>
  listed(
    pairs.map(({ columns }) => columns.map(show).join(' with ')),
    Infinity,
  );

/** What the table of parameters is conditional on. */
export function conditionNote(result: Extended): string {
  return [
    covariatesIn(result).length > 0 ? ' All hold at the mean of the covariates.' : '',
    result.loadings?.length
      ? ' Probabilities are averaged over the factor; means and spreads hold at its mean.'
      : '',
  ].join('');
}

export function effectLines(result: Extended): string[] {
  const { membership, pairs = [], loadings = [] } = result;
  const covariates = covariatesIn(result);
  return [
    pairs.length > 0 ? `Within the classes the model lets these go together: ${pairNames(pairs)}.` : [],
    loadings.length > 0 ? 'Within the classes a normal factor acts on every column.' : [],
    covariates.length > 0
      ? `The columns are adjusted for ${showAll(covariates, 20)}, and the parameters by class hold at the mean of those.`
      : [],
    membershipLines(membership),
  ].flat();
}

/** For the methods paragraph. `sought` says that pairs were searched for. */
export function effectSentences(result: Extended, sought: boolean): string[] {
  const { membership, pairs = [], loadings = [] } = result;
  const covariates = covariatesIn(result);
  const chosen = sought ? ', which were chosen by bivariate residuals and the extended BIC' : '';
  return [
    membership
      ? `Class membership was regressed on ${showAll(
          membership.tests.map(({ covariate }) => covariate),
          Infinity,
        )} within the model, by a multinomial logit (the one-step approach; Dayton and Macready 1988).`
      : [],
    covariates.length > 0
      ? `Each indicator was regressed on ${showAll(covariates, Infinity)}, with effects common to the classes (Huang and Bandeen-Roche 2004).`
      : [],
    pairs.length > 0
      ? `Local dependence was modelled by a log-linear association (Hagenaars 1988), common to the classes, for ${pairNames(pairs)}${chosen}.`
      : [],
    loadings.length > 0
      ? 'A standard normal factor with loadings common to the classes acted on every indicator (a factor mixture model; Lubke and Muthén 2005).'
      : [],
  ].flat();
}
