// Classes that only repeat a column of the model, as the arms of a trial do when the arm has no effect on the slope.
import { findColumn } from '../../data/find-column.js';
import { rowsOfConstant } from '../../data/subjects.js';
import { sumOf } from '../../data/sum.js';
import { type Variable, pickValues, toVariable } from '../../data/variable.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import { weightedMoments } from '../../mixture/dataset.js';
import { basisSize } from '../../mixture/trajectory/basis.js';
import type { Warning } from '../../runtime/errors.js';
import { percent, show } from '../../runtime/words.js';
import type { PreparedCohort } from './sample.js';

// Two classes of one size explain this much of an arm that they agree with in 85% of the subjects.
const LEAST_SHARE = 0.5;

const indicatorsOf = (codes: Float64Array) =>
  [...new Set(codes)].map((level) => codes.map((code) => Number(code === level)));

/** The share of the columns' variance that lies between the groups, less what chance gives. For indicators it is Goodman and Kruskal's τ. */
function explainedShare(
  columns: Float64Array[],
  groups: Float64Array,
  weights: Float64Array,
  subjects: number,
) {
  const members = indicatorsOf(groups).map((isIn) => weights.map((weight, at) => weight * isIn[at]));
  const squares = (some: Float64Array) =>
    sumOf(some) * sumOf(columns.map((values) => weightedMoments(values, some).variance));
  const total = squares(weights);
  if (total === 0 || subjects <= members.length) return 0;
  return 1 - ((sumOf(members.map(squares)) / total) * (subjects - 1)) / (subjects - members.length);
}

/** Classes may split a category's levels further or merge them, so either may explain the other. */
function sharedVariance(
  { values, levels }: Variable,
  labels: Int32Array,
  { counts, weights }: PreparedCohort['weighting'],
) {
  const known = [...values.keys()].filter((at) => !Number.isNaN(values[at]));
  const [column, classes, kept] = [values, Float64Array.from(labels), weights].map((each) =>
    pickValues(each, known),
  );
  const subjects = sumOf(pickValues(counts, known));
  if (!levels) return explainedShare([column], classes, kept, subjects);
  return Math.max(
    explainedShare(indicatorsOf(column), classes, kept, subjects),
    explainedShare(indicatorsOf(classes), column, kept, subjects),
  );
}

export function repeatedCovariateWarning(
  sample: PreparedCohort,
  { k, labels, mixture }: GrowthFit,
): Warning[] {
  const { table, subjects, positions, roles, membership, weighting } = sample;
  const names = new Set([...roles.covariates, ...membership].map(({ name }) => name));
  return (k > 1 ? [...names] : []).flatMap((name) => {
    const column = findColumn(table.columns, name, 'covariates');
    const rows = rowsOfConstant(column, subjects);
    if (!(rows instanceof Int32Array)) return [];
    const variable = toVariable(table, column);
    const values = Float64Array.from(positions, (subject) => variable.values[rows[subject]] ?? NaN);
    const share = sharedVariance({ ...variable, values }, labels, weighting);
    if (share < LEAST_SHARE) return [];
    const covariate = roles.covariates.find((each) => each.name === name);
    const isFlat = basisSize(mixture.basis) === 1;
    let remedy =
      'Its effect may not have the form that the model gives it: fit the subjects at each of its values apart.';
    if (isFlat && !covariate) remedy = 'Name it in `covariates`, and see whether classes remain.';
    if (!isFlat && !covariate?.onSlope)
      remedy =
        "If it changes the slope, as a trial's arm does, name it in `slopeCovariates` and see whether classes remain.";
    const message = `The classes largely repeat ${show(name)}, with which they share ${percent(share)} of their variance. They may be its effect, and not groups of their own. ${remedy}`;
    return [{ code: 'classes-repeat-covariate', message }];
  });
}
