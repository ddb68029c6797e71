// Covariates, pairs and a factor, in words and tables. A result saved by 0.2.0 has none of these fields.
import { type Coefficient, raised } from '../../mixture/coefficients.js';
import { pCell } from '../../result/cells.js';
import { type Naming, nameWithUnit } from '../../result/naming.js';
import { CI_NOTE, measureColumn } from '../../result/regression-layout.js';
import { type TextTable, nestedRows } from '../../result/text-table.js';
import { capitalized, listed, show, showAll } from '../../runtime/words.js';
import { membershipLines, membershipTable, termLabel } from '../../summary/coefficient-tables.js';
import type { ItemPair, Response } from './effects.js';
import type { LatentClassesResult } from './latent-classes.js';

type Extended = Partial<Pick<LatentClassesResult, 'membership' | 'effects' | 'loadings' | 'pairs'>>;

const MEASURES = { mean: 'difference', 'log rate': 'rate ratio', 'log odds': 'odds ratio' };
const ANSWERS =
  "An odds ratio is of the named answer against its column's first. Where none is named, it is of each level of an ordinal column against the one below.";

function responseLabel({ column, answer, transform }: Omit<Response, 'measure'>, naming?: Naming): string {
  const name = naming?.fullName(column) ?? column;
  if (answer !== null) return `${name} = ${String(answer)}`;
  return transform ? `${transform} of ${name}` : name;
}

interface Labelled {
  /** In a table: the row that it stands under, if any, and its own name. */
  variable: string | null;
  name: string;
  /** In a CSV file. */
  keys: string[];
  coefficient: Coefficient & Pick<Response, 'measure'>;
}

function coefficientTable(
  about: Pick<TextTable, 'name' | 'title'>,
  heads: { first: string; keys: string[] },
  rows: Labelled[],
): TextTable {
  const figures = ({ measure, estimate, lower, upper }: Labelled['coefficient']) =>
    [estimate, lower, upper].map((value) => (measure === 'mean' ? value : raised(value)));
  const cellsOf = (coefficient: Labelled['coefficient']) => {
    const [estimate, lower, upper] = figures(coefficient);
    const measure = MEASURES[coefficient.measure];
    return [
      capitalized(measure),
      measureColumn(measure).cell({ estimate, lower, upper }),
      pCell(coefficient.pValue),
    ];
  };
  const hasOdds = rows.some(({ coefficient }) => coefficient.measure === 'log odds');
  return {
    ...about,
    note: `${hasOdds ? `${ANSWERS} ` : ''}${CI_NOTE}.`,
    head: [heads.first, 'Measure', 'Estimate (95% CI)', 'p'],
    rows: nestedRows(
      rows.map(({ variable, name, coefficient }) => ({ variable, row: [name, ...cellsOf(coefficient)] })),
    ),
    cells: [
      [...heads.keys, 'measure', 'estimate', 'lower', 'upper', 'p'],
      ...rows.map(({ keys, coefficient: each }) => [
        ...keys,
        MEASURES[each.measure],
        ...figures(each),
        each.pValue,
      ]),
    ],
  };
}

function pairTable({ pairs = [] }: Extended, naming: Naming): TextTable {
  const rows = pairs.flatMap(({ columns, associations }) =>
    associations.map((each): Labelled => {
      const sides = columns.map((column, at) => ({ column, answer: each.answers[at], transform: null }));
      return {
        variable: null,
        name: sides.map((side) => responseLabel(side, naming)).join(' with '),
        keys: sides.map((side) => responseLabel(side)),
        coefficient: { ...each, measure: 'log odds' },
      };
    }),
  );
  const about = { name: 'pairs', title: 'Associations between pairs of indicators within the classes' };
  return coefficientTable(about, { first: 'Pair', keys: ['column', 'with'] }, rows);
}

/** Under each covariate, or each of its levels against the reference, a row for each indicator. */
function covariateTable({ effects = [] }: Extended, naming: Naming): TextTable {
  const rows = effects.map((each): Labelled => {
    const { covariate, level, reference } = each;
    const name = nameWithUnit(naming, covariate);
    return {
      variable: level === null ? `${name}, per unit` : `${name}: ${level} vs ${reference} (reference)`,
      name: responseLabel(each, naming),
      keys: [responseLabel(each), termLabel(each)],
      coefficient: each,
    };
  });
  const about = {
    name: 'covariate-effects',
    title: 'Direct effects of the covariates on the indicators, within the classes',
  };
  return coefficientTable(about, { first: 'Covariate and indicator', keys: ['column', 'covariate'] }, rows);
}

function loadingTable({ loadings = [] }: Extended, naming: Naming): TextTable {
  const rows = loadings.map((each) => ({
    variable: null,
    name: responseLabel(each, naming),
    keys: [responseLabel(each)],
    coefficient: each,
  }));
  const about = { name: 'loadings', title: 'Loadings, per standard deviation of the factor' };
  return coefficientTable(about, { first: 'Indicator', keys: ['column'] }, rows);
}

export const effectTables = (result: Extended, naming: Naming): TextTable[] => [
  membershipTable(result.membership, naming),
  ...[pairTable, covariateTable, loadingTable].map((table) => table(result, naming)),
];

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
