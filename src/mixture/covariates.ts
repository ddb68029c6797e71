// Covariates inside a mixture: from columns to centered and scaled terms, and back to the data's units.
import { twoValues } from '../data/encoding.js';
import { toMatrix } from '../data/matrix.js';
import { MOST_LEVELS } from '../data/roles.js';
import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import { weightedMoments } from './dataset.js';
import { LacunaError, invalidData } from '../runtime/errors.js';
import { withScope } from '../runtime/memory.js';
import { counted, show } from '../runtime/words.js';
import { factorDesign } from '../statistics/regression.js';

/** A number is one term. A category has a dummy variable for each level but the first. */
export interface Covariate {
  name: string;
  levels: Value[] | null;
  /** Of a number that takes no others. */
  twoValues: [number, number] | null;
  /** By term, its mean. */
  centers: number[];
  /** A term's unit: two standard deviations of a number, which is about the step of a dummy variable (Gelman 2008). */
  scale: number;
}

/** What a coefficient belongs to. */
export interface TermName {
  /** As `age`, or `sex=male`. */
  term: string;
  covariate: string;
  /** Of a category: the level, and the one that it is compared with. */
  level: Value | null;
  reference: Value | null;
}

export const MOST_TERMS = 60;
/** Why a subject was left out. */
export const LACKS_COVARIATE = 'a covariate is missing';

export const termCount = (covariates: readonly Covariate[] = []): number =>
  sumOf(covariates.map(({ centers }) => centers.length));

export function listTerms(covariates: readonly Covariate[]): (TermName & Pick<Covariate, 'scale'>)[] {
  return covariates.flatMap<TermName & Pick<Covariate, 'scale'>>(
    ({ name, levels, scale }) =>
      levels?.slice(1).map((level) => ({
        term: `${name}=${String(level)}`,
        covariate: name,
        level,
        reference: levels[0],
        scale,
      })) ?? { term: name, covariate: name, level: null, reference: null, scale },
  );
}

/** The rows in which any of the variables is missing. */
export function lackingRows(variables: readonly Variable[], rows: number): Uint8Array {
  const isLacking = new Uint8Array(rows);
  for (const { values } of variables)
    for (let row = 0; row < rows; row++) if (Number.isNaN(values[row])) isLacking[row] = 1;
  return isLacking;
}

function plainTerms({ levels }: Pick<Covariate, 'levels'>, variable: Variable): Float64Array[] {
  const { values } = variable;
  if (!levels) return [values];
  const codes = (variable.levels ?? []).map((level) => levels.indexOf(level));
  return levels
    .slice(1)
    .map((_, at) => values.map((code) => (codes[code] >= 0 ? Number(codes[code] === at + 1) : NaN)));
}

/** In working units. A row that lacks one covariate has NaN in every term. */
export function termValues(covariates: readonly Covariate[], variables: readonly Variable[]): Float64Array[] {
  const terms = covariates.flatMap((covariate, j) =>
    plainTerms(covariate, variables[j]).map((values, at) =>
      values.map((value) => (value - covariate.centers[at]) / covariate.scale),
    ),
  );
  const isLacking = lackingRows(
    terms.map((values) => ({ name: '', values })),
    terms.at(0)?.length ?? 0,
  );
  return terms.map((values) => values.map((value, row) => (isLacking[row] ? NaN : value)));
}

function describeCovariate(variable: Variable, weights: Float64Array, option: string): Covariate {
  const { name } = variable;
  const values = variable.values.map((value, row) => (weights[row] > 0 ? value : NaN));
  const seen = new Set(variable.levels ? values : []);
  const levels = variable.levels?.filter((_, code) => seen.has(code)) ?? null;
  const refuse = (fault: string) => invalidData(`Column ${show(name)} of \`${option}\` ${fault}.`);
  if (levels && levels.length > MOST_LEVELS)
    throw refuse(`has ${counted(levels.length, 'level')}, and the limit is ${MOST_LEVELS}`);
  const moments = plainTerms({ levels }, variable).map((term) => weightedMoments(term, weights));
  const first = values.find((value) => !Number.isNaN(value));
  if (values.every((value) => value === first || Number.isNaN(value)))
    throw refuse('does not vary among the subjects who have all of those columns. Leave it out');
  const two = levels ? undefined : twoValues({ name, values });
  const ofNumber = two ? two[1] - two[0] : 2 * Math.sqrt(moments[0].variance);
  return {
    name,
    levels,
    twoValues: two ? [two[0] + 0, two[1] + 0] : null,
    centers: moments.map(({ mean }) => mean + 0),
    scale: levels ? 1 : ofNumber,
  };
}

/** From the rows that have all the `variables` and a weight. Refuses a term that adds nothing to the others. */
export function describeCovariates(
  variables: readonly Variable[],
  weights: Float64Array,
  option: string,
): Covariate[] {
  if (variables.length === 0) return [];
  const isLacking = lackingRows(variables, weights.length);
  const kept = weights.map((weight, row) => (isLacking[row] ? 0 : weight));
  if (sumOf(kept) === 0)
    throw invalidData(
      `No subject has all the columns of \`${option}\`. Leave some out, or impute them first.`,
    );
  const covariates = variables.map((variable) => describeCovariate(variable, kept, option));
  if (termCount(covariates) > MOST_TERMS)
    throw new LacunaError(
      'too-large',
      `\`${option}\` makes ${counted(termCount(covariates), 'term')}, and the limit is ${MOST_TERMS}. Use fewer columns, or merge levels.`,
    );
  const names = listTerms(covariates);
  const terms = termValues(covariates, variables).map((values, at) => ({
    name: names[at].term,
    values: values.filter((_, row) => kept[row] > 0),
  }));
  const columns = [terms[0].values.map(() => 1), ...terms.map(({ values }) => values)];
  const unscaled = { center: columns.map(() => 0), scale: columns.map(() => 1) };
  withScope((scope) => factorDesign(scope, scope.floatsFrom(toMatrix(columns, unscaled).values), terms));
  return covariates;
}
