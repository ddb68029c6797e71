import type { Table } from '../../data/table.js';
import { winners } from '../../synthesize/vote.js';
import { extrapolationWarning } from '../../longitudinal/new-visits.js';
import { fromMoments } from '../../saved-model/fitted-values.js';
import type { Misfits } from '../../saved-model/misfit.js';
import type { Need } from '../../saved-model/new-cells.js';
import { type Assigned, NO_ONE, type PredictOptions, atLabels } from '../../saved-model/new-rows.js';
import { rowFinder, usableVisits } from '../../saved-model/new-visit-cells.js';
import { readTrajectories } from './cohort.js';
import { newFollowUp } from './joint/risk.js';
import { visitMisfits } from './misfits.js';
import { type GrowthMixtureModel, loadFit } from './model.js';
import { newPredictors } from './membership.js';
import { namedTerms } from './terms.js';
import { evaluate } from '../../mixture/steps.js';

function columnNeeds({ responses, covariates, design }: GrowthMixtureModel, keepsFar: boolean): Need[] {
  return [
    ...responses.map((response, r) => {
      const { family, transform, floor, ceiling } = design.responses[r];
      if (family === 'ordinal') return { ...response, keepsFar, ordered: true };
      if (family === 'bounded')
        return { ...response, keepsFar, scale: { floor: floor ?? 0, ceiling: ceiling ?? 0 } };
      return { ...response, keepsFar, count: family.endsWith('poisson'), ...(transform && { least: 0 }) };
    }),
    ...covariates.map((covariate, j) => {
      const term = namedTerms(covariates.slice(0, j)).length;
      return { ...covariate, keepsFar, ...(!covariate.levels && fromMoments(design.covariates[term])) };
    }),
  ];
}

export function assign(model: GrowthMixtureModel, source: Table, options: PredictOptions): Assigned {
  const { mixture, values } = loadFit(model);
  const needs = columnNeeds(model, options.farValues !== 'gaps');
  const { table, subjects, notes, warnings } = usableVisits(source, model, needs, options);
  const {
    positions: rows,
    indicators: seen,
    responses,
    ...read
  } = readTrajectories(table, subjects, model, options);
  const { predictors, ...ofMembership } = newPredictors(model, table, subjects, rows);
  const { indicators, followUps, risks, ...ofEvent } = newFollowUp(
    model,
    { table, subjects, positions: rows },
    seen,
    options,
  );
  warnings.push(
    ...read.warnings,
    ...ofMembership.warnings,
    ...ofEvent.warnings,
    ...extrapolationWarning(
      indicators.map(({ times }) => times),
      model.span,
      'extended',
    ),
  );
  const shared = {
    ids: subjects.ids,
    subjectOfRow: subjects.ofRow,
    rows,
    notes: [...notes, ...ofMembership.notes, ...ofEvent.notes],
    warnings,
  };
  if (rows.length === 0)
    return { ...shared, ...NO_ONE, posterior: new Float64Array(), risks: risks?.(new Float64Array()) };
  const cohort = { indicators, predictors, followUps, weights: new Float64Array(rows.length).fill(1) };
  const { posterior } = evaluate(cohort, mixture, values);
  const labels = winners(posterior, mixture.k);
  const parts = indicators.map((visits, r): Misfits => {
    const blamed = visitMisfits(mixture, values, r, visits);
    const rowOf = rowFinder(subjects.ofRow, responses[r].values);
    return (position, c) =>
      blamed(position, c).map((visit) => ({
        row: rowOf(rows[position], visits.values[visit]),
        column: responses[r].name,
      }));
  });
  const misfits: Misfits = (position, c) => parts.flatMap((part) => part(position, c));
  return {
    ...shared,
    groups: mixture.k,
    labels,
    certainty: atLabels(posterior, labels),
    posterior,
    risks: risks?.(posterior),
    misfits,
  };
}
