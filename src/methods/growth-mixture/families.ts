// Each response's family: the one that was asked for, or under `robust` the one that its values suggest.
import { profileOf } from '../../checks/profile.js';
import { distinctValues } from '../../data/encoding.js';
import { findColumn } from '../../data/find-column.js';
import { hasGivenOrder } from '../../data/level-order.js';
import { isNoAnswer } from '../../data/no-answer.js';
import type { Subjects } from '../../data/subjects.js';
import { sumOf } from '../../data/sum.js';
import type { Column, Table, TextColumn, Value } from '../../data/table.js';
import { labelsRemedy } from '../../data/times.js';
import { type Variable, compareValues, toVariable } from '../../data/variable.js';
import { range } from '../../mixture/parameters.js';
import type { Family } from '../../mixture/trajectory/model.js';
import { withListedCategories, withOrderedLevels } from '../../prepare/ordered.js';
import { LacunaError, invalidData, optionError } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import { quantile } from '../../statistics/quantiles.js';
import type { NamedLevels } from './model.js';
import { MOST, type Resolved, perResponse } from './options.js';

export type CodedResponse = NamedLevels & { family: Family };

// As on a scale from 0 to 10. With more values, a threshold for each would cost more than a link.
const USUAL_GRADES = 11;
// Of the visits: so many at the least or the greatest value make it an end of the scale.
const LEAST_PILE = 0.05;
// An amount whose greatest value is so many times its 95th percentile has no scale, and a log serves a smaller pile than this.
const LONG_TAIL = 2.5;
export const LARGE_PILE = 0.2;
// How far the dispersion of counts may lie from Poisson's 1, beside two standard errors.
const LEEWAY = 0.1;
const LEVELS = 3;
// A trend adds to it in proportion to the counts: so much more from one level to the next.
const BY_TREND = 0.4;
// Times the square of the number of values: with fewer visits, a few values are no sign of grades.
const VISITS_FOR_GRADES = 3;

/**
 * Whether a subject's counts scatter from visit to visit as Poisson ones do, at low, middling and high levels alike.
 * Two such counts a and b have (a − b)² / (a + b) = 1 on average. A rating scale has that at one level only. `order` has
 * the rows by subject and time.
 */
function scatterAsPoisson({ values }: Variable, { ofRow }: Subjects, order: Int32Array): boolean {
  const seen = order.filter((row) => !Number.isNaN(values[row]));
  const pairs: { total: number; dispersion: number }[] = [];
  for (let at = 1; at < seen.length; at++) {
    const [before, now] = [values[seen[at - 1]], values[seen[at]]];
    const total = before + now;
    if (ofRow[seen[at - 1]] === ofRow[seen[at]] && total > 1)
      pairs.push({ total, dispersion: ((now - before) * (now - before)) / total });
  }
  pairs.sort((a, b) => a.total - b.total);
  const ends = range(LEVELS).map(
    (level) => pairs.at(Math.ceil(((level + 1) * pairs.length) / LEVELS) - 1)?.total ?? 0,
  );
  const levelOf = (total: number) => ends.findIndex((end) => total <= end);
  return (
    pairs.length > 0 &&
    range(LEVELS).every((level) => {
      const some = pairs.filter(({ total }) => levelOf(total) === level);
      const mean = sumOf(some.map(({ dispersion }) => dispersion)) / some.length;
      const leeway = LEEWAY + 2 * Math.sqrt(2 / some.length);
      return some.length === 0 || (mean > 1 - leeway && mean < 1 + leeway + level * BY_TREND);
    })
  );
}

function familyOfNumbers(variable: Variable, isPoisson: () => boolean): Family {
  const { kind, sorted } = profileOf(variable);
  if (kind === 'count' && isPoisson()) return 'poisson';
  const grades = distinctValues(variable.values, USUAL_GRADES);
  if (grades && sorted.length >= VISITS_FOR_GRADES * grades.length * grades.length) return 'ordinal';
  const shareAt = (end: number) => sorted.filter((value) => value === end).length / sorted.length;
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const [floor, ceiling] = [least, most].map(shareAt);
  const hasLongTail = most - least > LONG_TAIL * (quantile(sorted, 0.95) - least);
  if (hasLongTail && floor < LARGE_PILE) return 'normal';
  const pile = Math.max(floor, ceiling);
  return pile >= LEAST_PILE && pile * sorted.length >= 10 ? 'bounded' : 'normal';
}

/** From low to high. */
function textGrades(column: TextColumn): Value[] {
  const { name, levels, order = levels, ordinal } = column;
  const unanswered = levels.filter((level) => isNoAnswer(String(level)));
  if (ordinal || (hasGivenOrder(column) && unanswered.length === 0))
    return order.filter((level) => levels.includes(level));
  const remedy =
    unanswered.length > 0
      ? `Make ${showAll(unanswered)} missing, or list its levels from low to high in \`ordered\`.`
      : 'List its levels from low to high in `ordered`.';
  throw new LacunaError(
    'not-numeric',
    `Column ${show(name)} holds text (${showAll(levels)}) whose order is not known, but a response must be a number or have grades. ${remedy}${labelsRemedy(column)}`,
  );
}

function levelsFor(family: Family, column: Column, { name, values, levels }: Variable): Value[] | null {
  if (family === 'binary') {
    const distinct = distinctValues(values, 2);
    if (!distinct)
      throw invalidData(
        `Column ${show(name)} has more than two values, so its \`family\` cannot be "binary".`,
      );
    const both = distinct.map((code) => levels?.[code] ?? code + 0);
    // Sorted unless they are known to rise, since the last is the event, and a file may code Yes before No.
    return column.kind === 'text' && column.ordinal ? both : both.sort(compareValues);
  }
  if (family === 'ordinal') {
    const grades = column.kind === 'text' ? textGrades(column) : distinctValues(values, MOST.grades);
    if (grades && grades.length <= MOST.grades) return grades.map((grade) => (grade === 0 ? 0 : grade));
    throw new LacunaError(
      'too-large',
      `Column ${show(name)} has more than ${MOST.grades} values, the limit for the \`family\` "ordinal". Use "bounded".`,
    );
  }
  if (!levels) return null;
  throw new LacunaError(
    'not-numeric',
    `Column ${show(name)} holds text (${showAll(levels)}), but a response must be numeric, binary or of the \`family\` "ordinal".${labelsRemedy(column)}`,
  );
}

/** `times` has each row's. */
export function codeResponses(
  table: Table,
  columns: Column[],
  { subjects, times }: { subjects: Subjects; times: Float64Array },
  given: Resolved,
): CodedResponse[] {
  const families = perResponse(given.family, 'family', columns);
  const limits = perResponse(given.limits, 'limits', columns);
  const transforms = perResponse(given.transform, 'transform', columns);
  const orders = perResponse(given.ordered, 'ordered', columns);
  const ordered = withOrderedLevels(
    withListedCategories({ ...table, columns }, given.ordered),
    given.ordered,
    [],
  );
  const byVisit = () =>
    subjects.ofRow
      .map((_, row) => row)
      .sort((a, b) => subjects.ofRow[a] - subjects.ofRow[b] || times[a] - times[b] || 0);

  return columns.map((plain, r) => {
    const { name } = plain;
    const distinct = distinctValues(toVariable(table, plain).values, 2);
    if (distinct && distinct.length < 2)
      throw invalidData(
        `Column ${show(name)} ${distinct.length === 0 ? 'is empty' : 'does not vary'}, so it cannot be a \`response\`.`,
      );
    // The guessed order of two levels must not change which of them is the event.
    const column =
      distinct && !orders[r] && families[r] !== 'ordinal'
        ? { ...plain, ordinal: false }
        : findColumn(ordered.columns, name, 'response');
    const variable = toVariable(table, column);
    const guess = (): Family => {
      if (distinct) return 'binary';
      if (orders[r] || (given.robust && variable.levels)) return 'ordinal';
      if (limits[r]) return 'bounded';
      const isScaled = transforms[r] === 'log' || transforms[r] === 'root';
      if (!given.robust || isScaled) return 'normal';
      return familyOfNumbers(variable, () => scatterAsPoisson(variable, subjects, byVisit()));
    };
    const family = families[r] ?? guess();
    if (orders[r] && family !== 'ordinal' && family !== 'binary')
      throw optionError(`\`ordered\` names ${show(name)}, whose \`family\` is not "ordinal".`);
    return { name, family, levels: levelsFor(family, column, variable) };
  });
}
