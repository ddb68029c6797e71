// The one check of every column that a job reads, whatever its role.
import { type Table, warningsAbout } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import { similarLevelsWarning } from '../data/similar-levels.js';
import { MOST_LEVELS } from '../data/roles.js';
import { quantile } from '../statistics/quantiles.js';
import type { Warning } from '../runtime/errors.js';
import { counted, show, showAll } from '../runtime/words.js';
import { categoryCodes } from './category-codes.js';
import { CODES_REMEDY, heapedCodes, isRare, likelyCodes, sentinelWarning, strayCodes } from './codes.js';
import { farCells } from './far-value-warnings.js';
import { profileOf } from './profile.js';
import { emptyWhere } from './relation-warnings.js';
import { byGate } from './skip-fills.js';
import { findSkips } from './skips.js';
import { withZeroCodes } from './zeros.js';

interface Checks {
  /** Which codes for missing to look for: all, or only those that no time, weight or id could be. */
  codes: 'all' | 'long';
  /** Whether -1, 0 and 1 may be a scale of change. */
  signed?: boolean;
  /** Whether a pile of zeros may stand for missing. */
  zeros?: boolean;
  /** Whether numbers may stand for categories, and whether ratings are usual in this role. */
  categories?: 'any' | 'among-ratings';
  /** On which side far values are named. Those of clustered columns and of visits have a remedy of their own. */
  far?: 'both' | 'above';
  /** Whether a level such as "unknown" would count as no event. */
  unknowns?: boolean;
  /** What to do about a code for missing, where a gap is not allowed. */
  remedy?: string;
}

/** The remedy for a code in data that are already imputed. */
export const IMPUTE_AGAIN = 'If it is, make those cells missing and impute them.';
const NO_GAPS = 'If it is, fill in the true values or remove those rows.';

const CHECKS = {
  clustered: { codes: 'all', signed: true, zeros: true, categories: 'among-ratings' },
  /** Clustered by a model that has a place for zeros. */
  zeroInflated: { codes: 'all', categories: 'among-ratings' },
  /** Clustered or a response, with a kind or a family that the user gave. */
  declared: { codes: 'all', signed: true },
  auxiliary: { codes: 'all', zeros: true, categories: 'among-ratings', far: 'both' },
  response: { codes: 'all', signed: true, zeros: true },
  outcome: { codes: 'all', zeros: true, categories: 'any', far: 'both' },
  event: { codes: 'all', unknowns: true },
  covariate: { codes: 'all', zeros: true, categories: 'any', far: 'both' },
  class: { codes: 'all' },
  followUp: { codes: 'long', far: 'above' },
  time: { codes: 'long' },
  id: { codes: 'long', remedy: NO_GAPS },
  weight: { codes: 'long', remedy: NO_GAPS },
} satisfies Record<string, Checks>;
export type Role = keyof typeof CHECKS;

/** The numbers behind a column of categories that were written as numbers. */
function numbersOf({ values, levels }: Variable): Float64Array | undefined {
  if (!levels) return values;
  if (!levels.every((level) => typeof level === 'number')) return undefined;
  return values.map((code) => levels[code] ?? NaN);
}

const UNKNOWN =
  /^\s*(unknown|unk|missing|refused|declined|do(n.?t| not) know|not (known|recorded|stated)|\?)\s*$/i;

function unknownsWarning({ name, levels = [] }: Variable): Warning[] {
  const unknowns = levels.filter((level) => UNKNOWN.test(String(level)));
  const message = `Column ${show(name)} has ${showAll(unknowns)}, which counts as an answer. If it means missing, empty those cells, or name it with \`na\` when the file is read.`;
  return unknowns.length > 0 ? [{ code: 'likely-sentinel', message }] : [];
}

const CATEGORY_REMEDIES: Partial<Record<Role, string>> = {
  outcome: 'If they are, name the column in `categorical`.',
  covariate: 'If they are, name the column in `categorical`.',
  auxiliary: 'If they are, name the column in `categorical`.',
};

function categoriesWarning(name: string, codes: readonly number[], role: Role): Warning {
  const remedy =
    CATEGORY_REMEDIES[role] ??
    'If they are, name the column in `categorical`, or leave it out with `exclude`.';
  const message = `Column ${show(name)} was taken as an amount, but its values (${showAll(codes, 5)}) look like codes for categories. ${remedy}`;
  return { code: 'codes-as-amounts', message };
}

function farWarning(table: Table, variable: Variable, side: Checks['far'], codes: number[]): Warning[] {
  const { name, values } = variable;
  const profile = profileOf({ name, values: values.map((value) => (codes.includes(value) ? NaN : value)) });
  const least = side === 'above' ? quantile(profile.sorted, 0.5) : -Infinity;
  const far = profile.far.filter((row) => values[row] > least);
  const message =
    `${counted(far.length, 'value')} that ${far.length === 1 ? 'is' : 'are'} used as given ${far.length === 1 ? 'lies' : 'lie'} far from the rest: ${farCells(table, [{ ...profile, far }])}. ` +
    'One such value can decide an effect: correct any error, or make it missing.';
  return far.length > 0 ? [{ code: 'far-values', message }] : [];
}

function checkColumn(table: Table, variable: Variable, role: Role, zeroIsCode: boolean): Warning[] {
  const { name, levels } = variable;
  const checks: Checks = CHECKS[role];
  const earlier = warningsAbout(table, [name]);
  const isNamed = table.warnings?.some(({ code, column }) => column === name && code === 'likely-sentinel');
  const spellings = [
    ...similarLevelsWarning(name, levels && levels.length <= MOST_LEVELS ? levels : []),
    ...(checks.unknowns && !isNamed ? unknownsWarning(variable) : []),
  ];
  const values = numbersOf(variable);
  if (!values) return [...earlier, ...spellings];

  // A planned visit, as on day -7 or in month 9, is about as common as the others.
  const isRareTime = (code: number) => role === 'time' && isRare(values, code);
  const isPossible = (code: number) => checks.codes === 'all' || Math.abs(code) >= 77 || isRareTime(code);
  const usual = likelyCodes(values).filter(isPossible);
  const further = [
    ...(checks.codes === 'all' ? strayCodes(values, checks.signed ?? false) : []),
    ...(role === 'id' ? [] : heapedCodes(values)),
    ...(zeroIsCode ? [0] : []),
  ].filter((code) => isPossible(code) && !usual.includes(code));
  const sentinels = [isNamed ? [] : usual, further].flatMap((codes) => {
    const found = sentinelWarning({ name, values }, codes);
    return found ? { code: found.code, message: found.message } : [];
  });
  const missing = [...usual, ...further];
  const coded =
    checks.categories && !levels && categoryCodes(variable, missing, checks.categories === 'among-ratings');
  return [
    ...withCodesRemedy([...earlier, ...sentinels], checks.remedy),
    ...spellings,
    ...(coded ? [categoriesWarning(name, coded, role)] : []),
    ...(checks.far && !levels && !coded ? farWarning(table, variable, checks.far, missing) : []),
  ];
}

/** With another remedy for codes for missing, where `missingCodes` cannot be used. */
export function withCodesRemedy(warnings: Warning[], remedy: string | undefined): Warning[] {
  return remedy === undefined
    ? warnings
    : warnings.map(({ code, message }) => ({ code, message: message.replace(CODES_REMEDY, remedy) }));
}

/**
 * What is doubtful in these columns of the table, given their role: what the reader noticed, codes and zeros that stand
 * for missing, spellings, codes taken as amounts, and far values. A result merges any warning that it is given twice.
 */
export function checkColumns(table: Table, role: Role, variables: readonly Variable[]): Warning[] {
  const checks: Checks = CHECKS[role];
  const zeroCoded = checks.zeros ? withZeroCodes(table, variables) : [];
  return variables.flatMap((variable) => checkColumn(table, variable, role, zeroCoded.includes(variable)));
}

/** The skip patterns in the columns of a regression, which would impute what was never there to be asked. */
export function checkSkips(table: Table, variables: readonly Variable[]): Warning[] {
  const distinct = [...new Map(variables.map((variable) => [variable.name, variable])).values()];
  return byGate(findSkips(table, distinct)).map((together) => ({
    code: 'skip-pattern',
    message:
      `${emptyWhere(together)}. The regression imputes those cells from the other subjects, which misleads if they stand for a value such as 0. ` +
      'If they do, fill it in, as `fillSkipped` does in data with a row per subject.',
  }));
}
