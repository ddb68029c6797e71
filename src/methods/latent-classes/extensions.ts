// From the options `covariates`, `membership`, `pairs` and `factors` to the form of the mixture.
import { findColumn } from '../../data/find-column.js';
import { isDiagonal } from '../../mixture/covariance/models.js';
import { termCount } from '../../mixture/covariates.js';
import { normalFactor } from '../../mixture/factor.js';
import { optionError } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import type { ModelledColumn } from './columns.js';
import { type Extensions, type Pair, continuousPositions } from './mixture.js';
import type { Resolved } from './options.js';
import type { PreparedTable } from './sample.js';

/** Of a pair's cross-table. */
export const MOST_CELLS = 150;
// With fewer columns a factor's loadings cannot be told from their own variances.
const LEAST_FOR_FACTOR = 3;

export const pairsOption = ({ pairs, robust }: Resolved) => pairs ?? (robust ? 'auto' : 'none');

export const cellCount = (columns: ModelledColumn[], [a, b]: Pair): number =>
  (columns[a].levels?.length ?? 0) * (columns[b].levels?.length ?? 0);

function listedPairs(columns: ModelledColumn[], named: readonly (readonly string[])[]): Pair[] {
  const taken = new Set<ModelledColumn>();
  return named.map((names) => {
    if (names.length !== 2)
      throw optionError(
        `Each of the \`pairs\` is two columns, as [["a", "b"]] or a+b in a flag, but one is ${show(names.join('+'))}.`,
      );
    const [a, b] = names.map((name) => {
      const column = findColumn(columns, name, 'pairs');
      const refuse = (fault: string) => optionError(`\`pairs\` names ${show(column.name)}, which ${fault}.`);
      if (!column.levels)
        throw refuse(
          `is modelled as ${column.kind}. Pairs are of categories: change its \`kinds\`, or let a full \`covariance\` join continuous columns`,
        );
      if (taken.has(column))
        throw refuse('is in a pair already. A column can be in only one: for more, use `factors`');
      taken.add(column);
      return columns.indexOf(column);
    });
    if (cellCount(columns, [a, b]) > MOST_CELLS)
      throw optionError(
        `The pair ${names.map(show).join(' and ')} has ${cellCount(columns, [a, b])} combinations of levels, and the limit for \`pairs\` is ${MOST_CELLS}. Merge some levels.`,
      );
    return a < b ? [a, b] : [b, a];
  });
}

function checkFactor(columns: ModelledColumn[], { covariance = [] }: Resolved): void {
  if (columns.length < LEAST_FOR_FACTOR)
    throw optionError(
      `\`factors\` needs at least ${LEAST_FOR_FACTOR} columns to cluster, and there ${columns.length === 1 ? 'is 1' : 'are 2'}.`,
    );
  const full = [covariance].flat().find((model) => !isDiagonal(model));
  if (full && continuousPositions(columns).length > 1)
    throw optionError(
      `The \`covariance\` ${show(full)} has its own correlations, which \`factors\` cannot be told from. Choose one that ends in I.`,
    );
}

/** Without any pairs that are still to be found. */
export function planExtensions(
  { columns, data, covariates, outcomes }: PreparedTable,
  given: Resolved,
): Extensions {
  const pairs = pairsOption(given);
  if (outcomes.shiftsClusters && (data.covariates ?? data.predictors))
    throw optionError(
      '`sensitivity` cannot shift a clustered column of a model with `covariates` or `membership`. Name only the outcome or the columns of `adjust`.',
    );
  if (given.factors > 0) checkFactor(columns, given);
  const isIncomplete = (term: Float64Array) =>
    term.some((value, row) => Number.isNaN(value) && data.weights[row] > 0);
  return {
    pairs:
      typeof pairs === 'string' ? [] : listedPairs(columns, pairs).map((pair) => ({ pair, free: false })),
    factors: given.factors > 0 ? [normalFactor()] : undefined,
    covariateCount: termCount(covariates.covariates) || undefined,
    membership: data.predictors && {
      terms: data.predictors.length,
      incomplete: isIncomplete(data.predictors[0]),
    },
  };
}
