// Outcomes in long data, where each has one value per subject.
import type { Course } from '../../cluster/growth/courses.js';
import { findColumn } from '../../data/find-column.js';
import { subjectTable } from '../../data/reshape/reshaped.js';
import type { Subjects } from '../../data/subjects.js';
import type { Table } from '../../data/table.js';
import { type Variable, extremesOf } from '../../data/variable.js';
import { type OutcomePlan, outcomeColumns, planOutcomes } from '../outcome/plan.js';

/** `responses` are what is clustered. */
export function planSubjectOutcomes(
  table: Table,
  subjects: Subjects,
  given: OutcomePlan['given'],
  responses: Variable[],
): OutcomePlan {
  const related = outcomeColumns(table, given);
  const columns = related.all.map((name) => findColumn(table.columns, name, 'outcome'));
  const perSubject = subjectTable(table, subjects, columns, 'an outcome or its covariate');
  return planOutcomes({ ...perSubject, warnings: table.warnings }, related, given, {
    variables: responses,
    imputes: false,
  });
}

/** The last time, if times count from about 0. With dates or ages, the longest that anyone was seen. */
export function visitsEndOf(courses: Pick<Course, 'starts' | 'times'>[]): number {
  const ends = courses.map(({ starts, times }) => {
    const { min, max } = extremesOf(times);
    if (Math.abs(min) <= max - min) return max;
    return starts.reduce(
      (longest, end, at) =>
        end > starts[at - 1] ? Math.max(longest, times[end - 1] - times[starts[at - 1]]) : longest,
      0,
    );
  });
  return Math.max(...ends);
}
