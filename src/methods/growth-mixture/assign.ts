import { growthPosterior } from '../../cluster/growth/estimator.js';
import { readSubjects } from '../../data/subjects.js';
import type { Table } from '../../data/table.js';
import { winners } from '../../synthesize/vote.js';
import { extrapolationWarning } from '../courses/new-visits.js';
import { type Assigned, NO_ONE, type PredictOptions, ownValues } from '../saved-model/new-rows.js';
import { checkValues, readCourses } from './cohort.js';
import type { GrowthMixtureModel } from './model.js';

export function assign(model: GrowthMixtureModel, table: Table, options: PredictOptions): Assigned {
  const { design } = model;
  const subjects = readSubjects(table, options.id);
  const { positions: rows, courses, responses, warnings } = readCourses(table, subjects, model, options);
  responses.forEach((variable, r) => checkValues(table, variable, design.responses[r]));
  warnings.push(
    ...extrapolationWarning(
      courses.map(({ times }) => times),
      model.span,
      'extended',
    ),
  );
  const shared = { ids: subjects.ids, rows, warnings };
  if (rows.length === 0) return { ...shared, ...NO_ONE, posterior: new Float64Array() };
  const cohort = { courses, weights: new Float64Array(rows.length).fill(1) };
  const posterior = growthPosterior(cohort, design, { values: Float64Array.from(model.values) });
  const labels = winners(posterior, design.k);
  return { ...shared, groups: design.k, labels, certainty: ownValues(posterior, labels), posterior };
}
