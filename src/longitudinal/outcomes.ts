// Outcomes in long data, where each has one value per subject.
import type { Trajectories } from '../mixture/dataset.js';
import { findColumn } from '../data/find-column.js';
import { subjectTable } from '../data/reshape/reshaped.js';
import type { Subjects } from '../data/subjects.js';
import type { Table } from '../data/table.js';
import { type Variable, extremesOf } from '../data/variable.js';
import { type OutcomePlan, outcomeColumns, planOutcomes } from '../outcome/plan.js';
import { show } from '../runtime/words.js';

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
  const plan = planOutcomes({ ...perSubject, warnings: table.warnings }, related, given, {
    variables: responses,
    imputes: false,
  });
  if (!plan.treatment) return plan;
  const message =
    `The classes come from visits, and ${show(plan.treatment.name)} may have begun before those ended. ` +
    'Then the treatment helps to decide the class, and its effect within a class is not causal, even in a trial. Keep only the visits before it began.';
  return { ...plan, warnings: [...plan.warnings, { code: 'classes-after-treatment', message }] };
}

/**
 * Per subject, the last time if times count from about 0, and with dates or ages how long they were seen. The trajectories
 * are those of the subjects at these `positions`; any other has −∞.
 */
export function lastVisitsOf(
  trajectories: Pick<Trajectories, 'starts' | 'times'>[],
  positions: Int32Array,
  subjects: number,
): Float64Array {
  const lasts = new Float64Array(subjects).fill(-Infinity);
  for (const { starts, times } of trajectories) {
    const { min, max } = extremesOf(times);
    const fromZero = Math.abs(min) <= max - min;
    positions.forEach((subject, at) => {
      if (starts[at + 1] === starts[at]) return;
      const last = times[starts[at + 1] - 1] - (fromZero ? 0 : times[starts[at]]);
      lasts[subject] = Math.max(lasts[subject], last);
    });
  }
  return lasts;
}
