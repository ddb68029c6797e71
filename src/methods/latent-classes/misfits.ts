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
import type { LatentClassesModel } from './model.js';
import { varianceStride } from '../../mixture/blocks/normal.js';
import { position, range } from '../../mixture/parameters.js';
import { type Kind, classMixture, parametersByColumn } from './mixture.js';

/** Gives the columns that set the subject in a row apart from class c. */
type Blame = (row: number, c: number) => number[];
type PlacedColumn = ReturnType<typeof parametersByColumn>[number];

// A probability that was estimated as 0 is only small.
const LEAST_CHANCE = 0.005;
const TILT = 0.7;
const MOST_NAMED = 3;

function inWorkingUnits(variable: Variable, { center, scale }: ModelledColumn): Float64Array {
  return transformAll(variable.transform, atLimits(variable)).map((value) => (value - center) / scale);
}

function blameContinuous(model: LatentClassesModel, joint: PlacedColumn[], variables: Variable[]): Blame {
  const p = joint.length;
  if (p === 0) return () => [];
  const { mean, covariance } = joint[0].parameters;
  const columns = joint.map(({ j }) => inWorkingUnits(variables[j], model.columns[j]));
  const classes = range(model.k).map((c) => {
    const means = model.values.slice(mean.at[c], mean.at[c] + p);
    const matrix = Float64Array.from(
      model.values.slice(covariance.at[c], covariance.at[c] + covariance.size),
    );
    const sds = range(p).map((at) => Math.sqrt(matrix[at * varianceStride(covariance.size, p)]));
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
  { columns, values }: LatentClassesModel,
  numbers: PlacedColumn[],
  variables: Variable[],
): Blame {
  const readers = numbers.map(({ j, parameters: { mean, zeros, dispersion, variance } }) => {
    const [variable, column] = [variables[j], columns[j]];
    if (column.kind !== 'censored')
      return (row: number, c: number) => {
        const count = variable.values[row];
        const isExtraZero = count === 0 && values[zeros.at[c]] > RARE;
        return isExtraZero ? 0 : countResidual(count, values[mean.at[c]], values[dispersion.at[c]]);
      };
    const working = inWorkingUnits(variable, column);
    return (row: number, c: number) => {
      const value = variable.values[row];
      const isBelow = value === column.floor || !Number.isNaN(variable.censored?.below[row] ?? NaN);
      const side = isBelow ? -1 : Number(value === column.ceiling || Number.isNaN(value));
      return censoredResidual((working[row] - values[mean.at[c]]) / Math.sqrt(values[variance.at[c]]), side);
    };
  });
  const test = residualTest();
  return (row, c) => test(readers.map((read) => read(row, c))).map((at) => numbers[at].j);
}

/** By Chernoff's bound on the chance of answers as improbable as these: Π pᵗ Σ p¹⁻ᵗ over the items, for a `TILT` t. */
function blameAnswers(
  { k, values }: LatentClassesModel,
  items: PlacedColumn[],
  variables: Variable[],
): Blame {
  const logBounds = items.map(({ parameters: { probability } }) =>
    range(k).map((c) => {
      const logs = range(probability.size).map((level) =>
        log(Math.max(LEAST_CHANCE, values[position(probability, c, level)])),
      );
      const total = log(sumOf(logs.map((each) => exp((1 - TILT) * each))));
      return logs.map((each) => TILT * each + total);
    }),
  );
  const limit = log(RARE);
  return (row, c) => {
    const byItem = items.map(({ j }, at) => logBounds[at][c][variables[j].values[row]] ?? 0);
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
): Misfits {
  const all = parametersByColumn(classMixture(model.columns, model));
  const ofKind = (test: (kind: Kind) => boolean) => all.filter(({ j }) => test(model.columns[j].kind));
  const blames = [
    blameContinuous(
      model,
      ofKind((kind) => kind === 'continuous'),
      variables,
    ),
    blameNumbers(
      model,
      ofKind((kind) => kind !== 'continuous' && !isCategory(kind)),
      variables,
    ),
    blameAnswers(model, ofKind(isCategory), variables),
  ];
  return (row, c) =>
    blames.flatMap((blame) => blame(row, c)).map((j) => ({ row: rows[row], column: variables[j].name }));
}
