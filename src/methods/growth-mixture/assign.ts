import { growthPosterior } from '../../cluster/growth/estimator.js';
import type { Table } from '../../data/table.js';
import { winners } from '../../synthesize/vote.js';
import { extrapolationWarning } from '../../longitudinal/new-visits.js';
import { fromMoments } from '../../saved-model/fitted-values.js';
import type { Misfits } from '../../saved-model/misfit.js';
import type { Need } from '../../saved-model/new-cells.js';
import { type Assigned, NO_ONE, type PredictOptions, ownValues } from '../../saved-model/new-rows.js';
import { rowFinder, usableVisits } from '../../saved-model/new-visit-cells.js';
import { readTrajectories } from './cohort.js';
import { visitMisfits } from './misfits.js';
import { type GrowthMixtureModel, termNames } from './model.js';

function needsOf({ responses, covariates, design }: GrowthMixtureModel, keepsFar: boolean): Need[] {
  return [
    ...responses.map((response, r) => {
      const { family, transform } = design.responses[r];
      return { ...response, keepsFar, count: family.endsWith('poisson'), ...(transform && { least: 0 }) };
    }),
    ...covariates.map((covariate, j) => {
      const term = termNames(covariates.slice(0, j)).length;
      return { ...covariate, keepsFar, ...(!covariate.levels && fromMoments(design.covariates[term])) };
    }),
  ];
}

export function assign(model: GrowthMixtureModel, source: Table, options: PredictOptions): Assigned {
  const { design } = model;
  const needs = needsOf(model, options.farValues !== 'gaps');
  const { table, subjects, notes, warnings } = usableVisits(source, model, needs, options);
  const { positions: rows, courses, responses, ...read } = readTrajectories(table, subjects, model, options);
  warnings.push(
    ...read.warnings,
    ...extrapolationWarning(
      courses.map(({ times }) => times),
      model.span,
      'extended',
    ),
  );
  const shared = { ids: subjects.ids, subjectOfRow: subjects.ofRow, rows, notes, warnings };
  if (rows.length === 0) return { ...shared, ...NO_ONE, posterior: new Float64Array() };
  const cohort = { courses, weights: new Float64Array(rows.length).fill(1) };
  const posterior = growthPosterior(cohort, design, { values: Float64Array.from(model.values) });
  const labels = winners(posterior, design.k);
  const parts = courses.map((course, r): Misfits => {
    const [blamed, rowOf] = [visitMisfits(model, r, course), rowFinder(subjects.ofRow, responses[r].values)];
    return (position, c) =>
      blamed(position, c).map((visit) => ({
        row: rowOf(rows[position], course.values[visit]),
        column: responses[r].name,
      }));
  });
  const misfits: Misfits = (position, c) => parts.flatMap((part) => part(position, c));
  return { ...shared, groups: design.k, labels, certainty: ownValues(posterior, labels), posterior, misfits };
}
