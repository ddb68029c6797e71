// What the gaps of a skip pattern can stand for. "None" is true of a non-smoker's cigarettes, never of anyone's BMI.
import { distinctValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import { foldLevel } from '../data/similar-levels.js';
import type { Column, Table, Value } from '../data/table.js';
import { grouped } from '../runtime/grouped.js';
import { quantile } from '../statistics/quantiles.js';
import type { LikelyRole } from './likely-roles/index.js';
import { anyOf, mentions, wordsOf } from './likely-roles/names.js';
import type { Profile } from './profile.js';
import type { SkipPattern } from './skips.js';

const NEGATIVE = /^(\d+\W+)?(0|n|no|none|never|false|absent|not at all|(no|non|never|not)[ -].*)$/;
const NO_ANSWER =
  /\b(answer|response|know|known|asked|applicable|done|measured|tested|examined|stated|data)\b/;
const FORMER = /^(former|ex|past|quit)\b/;
const NEVER = anyOf('never non no nonsmoker abstainer');
const HABIT = anyOf('smok[a-z]* drink[a-z]* alcohol tobacco ever uses?');
const MOST_CODES = 12;
// Gates that say whether something was measured, or of whom, rather than whether there was any of it.
const NO_QUESTION = anyOf(
  'exam[a-z]* measured attend[a-z]* consent[a-z]* respon[a-z]* complete[a-z]* participat[a-z]* eligible sampled? ' +
    'subsample substudy tested fast(ed|ing) blood labs? drawn done performed available selected interview[a-z]* ' +
    'sex gender male female year yr cohort version form module group phase region country alive weight wt wgt',
);
const NEVER_ZERO = anyOf(
  'age since date bmi weight height waist bp sbp dbp systolic diastolic pressure pulse temperature glucose hba ' +
    '[a-z]*chol[a-z]* hdl ldl trig[a-z]* creat[a-z]* albumin crp',
);
// Amounts that can be 0 spread widely above their low end: this is their least 95th over 5th percentile.
const LEAST_SPREAD = 2.5;

const isNegative = (level: Value) => NEGATIVE.test(foldLevel(level)) && !NO_ANSWER.test(foldLevel(level));

/** The value that means "none" in this column, if it has room for one. */
function noneIn({ variable: { name, levels }, sorted }: Profile): Value | undefined {
  if (levels) return levels.find(isNegative);
  if (!(sorted[0] >= 0) || mentions(wordsOf(name), NEVER_ZERO)) return undefined;
  const isCoarse = sorted[0] === 0 && sorted[sorted.length - 1] === 1;
  return isCoarse || quantile(sorted, 0.95) >= LEAST_SPREAD * quantile(sorted, 0.05) ? 0 : undefined;
}

/** The numbers that can mean "no" besides 0. Questionnaires often count their answers from 1. */
function codesForNo(gate: Column, words: string[]): Value[] {
  if (mentions(words, NEVER)) return [1];
  const answers = gate.kind === 'number' ? distinctValues(gate.values, MOST_CODES) : gate.levels;
  const given = answers?.filter((answer) => !(Number(answer) >= 7)) ?? [];
  return !given.includes(0) && (given.length === 2 || mentions(words, HABIT)) ? [1, 2, 3] : [];
}

/** Whether the gate could be a question, and the answers at which the column is empty could mean "no". */
function saysNo(gate: Column, levels: readonly Value[], role: LikelyRole | undefined): boolean {
  const words = wordsOf(gate.name);
  if ((role && role !== 'dummy' && role !== 'repeated-measure') || mentions(words, NO_QUESTION)) return false;
  const codes = codesForNo(gate, words);
  const isNo = (level: Value) => isNegative(level) || codes.includes(level);
  return levels.some(isNo) && levels.every((level) => isNo(level) || FORMER.test(foldLevel(level)));
}

/** By column, the value that its skipped cells can stand for. Columns that were simply not measured have none. */
export function findFills(
  table: Table,
  skips: readonly SkipPattern[],
  profiles: readonly Profile[],
  roles: ReadonlyMap<string, LikelyRole>,
): Map<string, number | string> {
  const byName = new Map(profiles.map((profile) => [profile.variable.name, profile]));
  const fills = new Map<string, number | string>();
  for (const together of byGate(skips)) {
    const [{ gate, levels }] = together;
    if (!saysNo(findColumn(table.columns, gate, 'fillSkipped'), levels, roles.get(gate))) continue;
    const possible = together.flatMap(({ column }) => {
      const none = noneIn(byName.get(column) as Profile);
      return none === undefined ? [] : { column, none };
    });
    // A gate that mostly empties measurements is an examination that did not take place.
    if (2 * possible.length < together.length - 1) continue;
    for (const { column, none } of possible)
      fills.set(column, typeof none === 'boolean' ? String(none) : none);
  }
  return fills;
}

/** The patterns that have the same gate and answers, together. */
export function byGate(skips: readonly SkipPattern[]): SkipPattern[][] {
  return grouped(skips, ({ gate, levels }) => JSON.stringify([gate, levels]));
}
