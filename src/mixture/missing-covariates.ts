import { sumOf } from '../data/sum.js';
import type { Variable } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { counted, listed, percent, show, withCommas } from '../runtime/words.js';
import { lackingRows } from './covariates.js';

/** Says what became of the subjects who lack a column of an option. `counts` has the subjects of each row. */
export function missingCovariatesWarning(
  role: 'covariates' | 'membership',
  variables: Variable[],
  counts: Float64Array,
): Warning[] {
  const subjectsWithout = (some: Variable[]) => {
    const isLacking = lackingRows(some, counts.length);
    return sumOf(counts.filter((_, row) => isLacking[row] === 1));
  };
  const lacking = subjectsWithout(variables);
  if (lacking === 0) return [];
  const columns = variables
    .filter((variable) => subjectsWithout([variable]) > 0)
    .map((variable) => `${show(variable.name)} (${withCommas(subjectsWithout([variable]))})`);
  const fate =
    role === 'covariates'
      ? 'They were left out, and their label is -1. To keep them'
      : 'They keep a class, from their other values, but add nothing to the odds ratios. To use them there too';
  const message = `A column of \`${role}\` is missing for ${counted(lacking, 'subject')} (${percent(lacking / sumOf(counts))}): ${listed(columns)}. ${fate}, impute the data first.`;
  return [{ code: 'missing-covariates', message }];
}
