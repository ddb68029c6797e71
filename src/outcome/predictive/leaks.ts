// Classes that an outcome helped to form would predict it however they were cross-validated.
import { columnCalled } from '../../data/find-column.js';
import type { Table } from '../../data/table.js';
import { type Warning, optionError } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';

/** The methods' options whose columns shape the classes without being clustered. */
const SHAPING = ['auxiliary', 'membership', 'covariates', 'slopeCovariates', 'classCovariates'] as const;

type Given = { predictiveValue?: boolean; joint?: boolean } & Partial<
  Record<(typeof SHAPING)[number], readonly string[]>
>;

/** `outcomes` are the columns of `outcome` and of `survival`. */
export function checkPredictiveOptions(table: Table, given: Given, outcomes: readonly string[]): void {
  if (!given.predictiveValue) return;
  if (outcomes.length === 0)
    throw optionError('`predictiveValue` needs an `outcome` or `survival` to predict.');
  if (given.joint)
    throw optionError(
      '`predictiveValue` is not valid with `joint`, whose classes are fitted to the events that they would predict. Leave out `joint`.',
    );
  for (const option of SHAPING) {
    const named = given[option]?.map((name) => columnCalled(table.columns, name)?.name) ?? [];
    const leak = outcomes.find((name) => named.includes(name));
    if (leak !== undefined)
      throw optionError(
        `Column ${show(leak)} is in \`${option}\`, so it would shape the classes that \`predictiveValue\` predicts it from. Take it out of \`${option}\`.`,
      );
  }
}

export const IMPUTED_ELSEWHERE: Warning = {
  code: 'outcome-may-leak',
  message:
    'The data were imputed beforehand. If that imputation used an outcome, the classes carry it, and their predictive value is overstated. Give the incomplete table, or impute without the outcomes.',
};
