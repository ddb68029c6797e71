// What is common to the classes: the effects of covariates, the loadings on a factor, and the associations of pairs.
import type { Value } from '../../data/table.js';
import type { TransformKind } from '../../data/transform.js';
import { type Coefficient, type Uncertainty, estimateCoefficient } from '../../mixture/coefficients.js';
import { type TermName, listTerms } from '../../mixture/covariates.js';
import { itemParameters } from '../../mixture/logit/joint-levels.js';
import { SEPARATED } from '../../mixture/logit/newton.js';
import type { Warning } from '../../runtime/errors.js';
import { listed, show } from '../../runtime/words.js';
import { type ModelledColumn, isGraded, isNumber } from './columns.js';
import { type ClassMixture, parametersByColumn } from './mixture.js';
import type { PreparedTable } from './sample.js';

/** What a coefficient moves. */
export interface Response {
  column: string;
  /** A number's mean, the log of a count's mean, or the log odds of an answer. */
  measure: 'mean' | 'log rate' | 'log odds';
  /** The answer, against the column's first level. Null for an ordinal one, whose odds are of each level against the one below. */
  answer: Value | null;
  /** The scale of a mean, if not the data's. */
  transform: TransformKind | null;
}

/** Per unit of a number. */
export interface CovariateEffect extends Response, TermName, Coefficient {}

/** Per standard deviation of the factor. */
export interface Loading extends Response, Coefficient {}

export interface ItemPair {
  columns: [string, string];
  /** Log odds ratios within the classes: one, unless a column is nominal or needs one per level. `answers` are as in a covariate's effect. */
  associations: ({ answers: [Value | null, Value | null] } & Coefficient)[];
}

function answersOf(column: ModelledColumn, free = false): (Value | null)[] {
  return !column.levels || (isGraded(column) && !free) ? [null] : column.levels.slice(1);
}

export function describeEffects(
  { columns, variables, covariates }: PreparedTable,
  mixture: ClassMixture,
  uncertainty: Uncertainty,
) {
  const terms = listTerms(covariates.covariates);
  const infinite: string[] = [];
  const estimate = (at: number, factor: number, isRatio: boolean, name: string) => {
    const isFinite = !isRatio || Math.abs(uncertainty.values[at]) <= SEPARATED;
    if (!isFinite) infinite.push(name);
    return estimateCoefficient(uncertainty, [[at, factor]], isFinite);
  };

  const placed = parametersByColumn(mixture);
  const responses = placed.flatMap(({ j, parameters, place }) => {
    const { name, kind, levels, scale } = columns[j];
    // The normal block holds the coefficients of all its columns in one parameter.
    const { effect, loading } = itemParameters(parameters, levels ? place : 0);
    const ofNumber = isNumber(kind) ? 'mean' : 'log rate';
    const measure = levels ? 'log odds' : ofNumber;
    return answersOf(columns[j]).map((answer, contrast) => {
      const response: Response = {
        column: name,
        measure,
        answer,
        transform: variables[j].transform?.kind ?? null,
      };
      const index = levels ? contrast : place;
      const unit = measure === 'mean' ? scale : 1;
      const estimateAt = (at: number, per: number, cause: string) =>
        estimate(at, unit / per, measure !== 'mean', `${cause} on ${show(name)}`);
      return { response, index, effect, loading, estimateAt };
    });
  });
  const effects = responses.flatMap(({ response, index, effect, estimateAt }) =>
    terms.flatMap<CovariateEffect>(({ scale, ...name }, t) =>
      effect
        ? {
            ...response,
            ...name,
            ...estimateAt(effect.at[0] + index * terms.length + t, scale, show(name.term)),
          }
        : [],
    ),
  );
  const loadings = responses.flatMap<Loading>(({ response, index, loading, estimateAt }) =>
    loading ? { ...response, ...estimateAt(loading.at[0] + index, 1, 'the factor') } : [],
  );
  const pairs = (mixture.pairs ?? []).map(({ pair: [a, b], free }): ItemPair => {
    const [first] = placed[a].parameters.association.at;
    const names: [string, string] = [columns[a].name, columns[b].name];
    const both = answersOf(columns[a], free).flatMap((one) =>
      answersOf(columns[b], free).map((other): [Value | null, Value | null] => [one, other]),
    );
    return {
      columns: names,
      associations: both.map((answers, at) => ({
        answers,
        ...estimate(first + at, 1, true, names.map(show).join(' on ')),
      })),
    };
  });
  const message = `Some answers never occur, or always do, so these effects are infinite: ${listed([...new Set(infinite)], 5)}. Trust their direction, not their size.`;
  const warnings: Warning[] = infinite.length > 0 ? [{ code: 'separation', message }] : [];
  return { effects, loadings, pairs, warnings };
}
