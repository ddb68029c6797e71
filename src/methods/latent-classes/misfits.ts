// How far new subjects lie from each latent class: in their continuous values, their other numbers, and their answers.
import { sumOf } from '../../data/sum.js';
import { transformAll } from '../../data/transform.js';
import { type Variable, atLimits } from '../../data/variable.js';
import { exp, log } from '../../runtime/elementary.js';
import {
  type Misfits,
  RARE,
  censoredResidual,
  countResidual,
  observedDistance,
  residualTest,
  rightTailAllowance,
} from '../../saved-model/misfit.js';
import { type ModelledColumn, isCategory } from './columns.js';
import { type LatentClassesModel, savedMixture } from './model.js';
import { varianceStride } from '../../mixture/blocks/normal.js';
import { range } from '../../mixture/parameters.js';
import { type Kind, type PlacedColumn, parametersByColumn } from './mixture.js';
import { answerProbabilities } from './quantities.js';

/** Gives the columns that set the subject in a row apart from class c. */
type Blame = (row: number, c: number) => number[];

/** The new subjects: their values by column, and the terms of their covariates. */
interface Subjects {
  variables: Variable[];
  covariates: Float64Array[];
}

// A probability that was estimated as 0 is only small.
const LEAST_CHANCE = 0.005;
const TILT = 0.7;
const MOST_NAMED = 3;

function inWorkingUnits(variable: Variable, { center, scale }: ModelledColumn): Float64Array {
  return transformAll(variable.transform, atLimits(variable)).map((value) => (value - center) / scale);
}

/** What the covariates add to a number's mean, or to the log of a count's, in a row. */
function covariateShift(values: number[], { parameters, place }: PlacedColumn, covariates: Float64Array[]) {
  const first = covariates.length > 0 ? parameters.effect.at[0] + place * covariates.length : 0;
  return (row: number) => covariates.reduce((sum, term, t) => sum + values[first + t] * term[row], 0);
}

/** What any factor adds to its variance on the same scale. */
function factorVariance(
  { factors, values }: LatentClassesModel,
  { parameters, place }: PlacedColumn,
): number {
  const loading = factors ? values[parameters.loading.at[0] + place] : 0;
  return loading * loading;
}

function blameContinuous(
  model: LatentClassesModel,
  joint: PlacedColumn[],
  { variables, covariates }: Subjects,
): Blame {
  const p = joint.length;
  if (p === 0) return () => [];
  const { mean, covariance } = joint[0].parameters;
  const columns = joint.map((placed) => {
    const shift = covariateShift(model.values, placed, covariates);
    return inWorkingUnits(variables[placed.j], model.columns[placed.j]).map(
      (value, row) => value - shift(row),
    );
  });
  const classes = range(model.k).map((c) => {
    const means = model.values.slice(mean.at[c], mean.at[c] + p);
    const matrix = Float64Array.from(
      model.values.slice(covariance.at[c], covariance.at[c] + covariance.size),
    );
    const sds = range(p).map((at) =>
      Math.sqrt(matrix[at * varianceStride(covariance.size, p)] + factorVariance(model, joint[at])),
    );
    const allowances = joint.map(({ j }, at) => {
      const { center, scale } = model.columns[j];
      const isPlain = model.degrees === null && !variables[j].transform;
      return isPlain ? rightTailAllowance(center + scale * means[at], scale * sds[at]) : 1;
    });
    return { means, sds, allowances, distance: matrix.length > p ? observedDistance(matrix, p) : undefined };
  });
  const test = residualTest(model.degrees);
  const deviations = new Float64Array(p);
  return (row, c) => {
    const { means, sds, allowances, distance } = classes[c];
    columns.forEach((values, at) => {
      const deviation = values[row] - means[at];
      deviations[at] = deviation > 0 ? deviation / allowances[at] : deviation;
    });
    const residuals = deviations.map((each, at) => each / sds[at]);
    return test(residuals, distance?.(deviations)).map((at) => joint[at].j);
  };
}

/** Of the counts and the censored columns. */
function blameNumbers(
  model: LatentClassesModel,
  numbers: PlacedColumn[],
  { variables, covariates }: Subjects,
): Blame {
  const { columns, values } = model;
  const readers = numbers.map((placed) => {
    const { j } = placed;
    const { mean, zeros, dispersion, variance } = placed.parameters;
    const shift = covariateShift(values, placed, covariates);
    const ofFactor = factorVariance(model, placed);
    const [variable, column] = [variables[j], columns[j]];
    if (column.kind !== 'censored')
      return (row: number, c: number) => {
        const count = variable.values[row];
        const isExtraZero = count === 0 && values[zeros.at[c]] > RARE;
        const expected = values[mean.at[c]] * exp(shift(row) + ofFactor / 2);
        const alpha = values[dispersion.at[c]];
        return isExtraZero ? 0 : countResidual(count, expected, alpha + (1 + alpha) * (exp(ofFactor) - 1));
      };
    const working = inWorkingUnits(variable, column);
    return (row: number, c: number) => {
      const value = variable.values[row];
      const isBelow = value === column.floor || !Number.isNaN(variable.censored?.below[row] ?? NaN);
      const side = isBelow ? -1 : Number(value === column.ceiling || Number.isNaN(value));
      return censoredResidual(
        (working[row] - shift(row) - values[mean.at[c]]) / Math.sqrt(values[variance.at[c]] + ofFactor),
        side,
      );
    };
  });
  const test = residualTest();
  return (row, c) => test(readers.map((read) => read(row, c))).map((at) => numbers[at].j);
}

/** By Chernoff's bound on the chance of answers as improbable as these: Π pᵗ Σ p¹⁻ᵗ over the items, for a `TILT` t. */
function blameAnswers(
  model: LatentClassesModel,
  items: PlacedColumn[],
  { variables, covariates }: Subjects,
): Blame {
  const mixture = savedMixture(model);
  const values = Float64Array.from(model.values);
  const byColumn = items.map((placed) => answerProbabilities(placed, mixture));
  const logBoundsAt = (c: number, terms: number[]) =>
    byColumn.map((probabilities) => {
      const logs = probabilities(values, c, terms).map((each) => log(Math.max(LEAST_CHANCE, each)));
      const total = log(sumOf(logs.map((each) => exp((1 - TILT) * each))));
      return logs.map((each) => TILT * each + total);
    });
  const known = new Map<string, number[][]>();
  const limit = log(RARE);
  return (row, c) => {
    // A bound needs no more than a tenth of a standard deviation, and so many subjects share it.
    const terms = covariates.map((term) => Math.round(20 * term[row]) / 20);
    const key = String([c, ...terms]);
    const logBounds = known.get(key) ?? logBoundsAt(c, terms);
    known.set(key, logBounds);
    const byItem = items.map(({ j }, at) => logBounds[at][variables[j].values[row]] ?? 0);
    if (!(sumOf(byItem) < limit)) return [];
    const rarest = [...byItem.keys()].filter((at) => byItem[at] < 0).sort((a, b) => byItem[a] - byItem[b]);
    return rarest.slice(0, MOST_NAMED).map((at) => items[at].j);
  };
}

/** `rows` are those of the `variables` in their table. */
export function classMisfits(
  model: LatentClassesModel,
  variables: Variable[],
  rows: ArrayLike<number>,
  covariates: Float64Array[],
): Misfits {
  const subjects = { variables, covariates };
  const all = parametersByColumn(savedMixture(model));
  const ofKind = (test: (kind: Kind) => boolean) => all.filter(({ j }) => test(model.columns[j].kind));
  const blames = [
    blameContinuous(
      model,
      ofKind((kind) => kind === 'continuous'),
      subjects,
    ),
    blameNumbers(
      model,
      ofKind((kind) => kind !== 'continuous' && !isCategory(kind)),
      subjects,
    ),
    blameAnswers(model, ofKind(isCategory), subjects),
  ];
  return (row, c) =>
    blames.flatMap((blame) => blame(row, c)).map((j) => ({ row: rows[row], column: variables[j].name }));
}
