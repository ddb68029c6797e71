// How far new subjects lie from each latent class: in their continuous values, their other numbers, and their answers.
import { type Layout, type Placed, layoutOf, varianceAt } from '../../cluster/latent-classes/layout.js';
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
import { type LatentClassesModel, designOf } from './model.js';

/** The columns that set a subject apart from a class. */
type Part = (position: number, cluster: number) => number[];

// A probability that was estimated as 0 is only small.
const LEAST_CHANCE = 0.005;
const TILT = 0.7;
const MOST_NAMED = 3;

const classesOf = ({ k }: LatentClassesModel) => Array.from({ length: k }, (_, c) => c);

function inWorkingUnits(variable: Variable, { center, scale }: ModelledColumn): Float64Array {
  return transformAll(variable.transform, atLimits(variable)).map((value) => (value - center) / scale);
}

function continuousPart(model: LatentClassesModel, layout: Layout, variables: Variable[]): Part {
  const { joint, means, covariances, square, diagonal } = layout;
  const p = joint.length;
  const columns = joint.map((j) => inWorkingUnits(variables[j], model.columns[j]));
  const distances = classesOf(model).map((c) => {
    const own = model.values.slice(covariances + c * square, covariances + (c + 1) * square);
    return diagonal || p === 0 ? undefined : observedDistance(Float64Array.from(own), p);
  });
  const sds = classesOf(model).map((c) =>
    joint.map((_, at) => Math.sqrt(model.values[varianceAt(layout, c, at)])),
  );
  const allowances = sds.map((own, c) =>
    joint.map((j, at) => {
      const { center, scale } = model.columns[j];
      const isPlain = model.degrees === null && !variables[j].transform;
      return isPlain
        ? rightTailAllowance(center + scale * model.values[means + c * p + at], scale * own[at])
        : 1;
    }),
  );
  const [test, deviations] = [residualTest(model.degrees), new Float64Array(p)];
  return (position, c) => {
    columns.forEach((values, at) => {
      const deviation = values[position] - model.values[means + c * p + at];
      deviations[at] = deviation > 0 ? deviation / allowances[c][at] : deviation;
    });
    const residuals = deviations.map((each, at) => each / sds[c][at]);
    return test(residuals, distances[c]?.(deviations)).map((at) => joint[at]);
  };
}

function singlesPart(
  { k, columns, values }: LatentClassesModel,
  singles: Placed[],
  variables: Variable[],
): Part {
  const readers = singles.map(({ j, from }) => {
    const [variable, column] = [variables[j], columns[j]];
    if (column.kind !== 'censored')
      return (position: number, c: number) => {
        const count = variable.values[position];
        const isExtraZero = count === 0 && values[from + k + c] > RARE;
        return isExtraZero ? 0 : countResidual(count, values[from + c], values[from + 2 * k]);
      };
    const working = inWorkingUnits(variable, column);
    return (position: number, c: number) => {
      const value = variable.values[position];
      const isBelow = value === column.floor || !Number.isNaN(variable.censored?.below[position] ?? NaN);
      const side = isBelow ? -1 : Number(value === column.ceiling || Number.isNaN(value));
      return censoredResidual((working[position] - values[from + c]) / Math.sqrt(values[from + k + c]), side);
    };
  });
  const test = residualTest();
  return (position, c) => test(readers.map((read) => read(position, c))).map((at) => singles[at].j);
}

/** By Chernoff's bound on the chance of answers as improbable as these: Π pᵗ Σ p¹⁻ᵗ over the items, for a `TILT` t. */
function answersPart(model: LatentClassesModel, items: Placed[], variables: Variable[]): Part {
  const logBounds = items.map(({ from, shape }) =>
    classesOf(model).map((c) => {
      const logs = Array.from({ length: shape.item.levels }, (_, level) =>
        log(Math.max(LEAST_CHANCE, model.values[from + level * model.k + c])),
      );
      const total = log(sumOf(logs.map((each) => exp((1 - TILT) * each))));
      return logs.map((each) => TILT * each + total);
    }),
  );
  const limit = log(RARE);
  return (position, c) => {
    const own = items.map(({ j }, at) => logBounds[at][c][variables[j].values[position]] ?? 0);
    if (!(sumOf(own) < limit)) return [];
    const rarest = [...own.keys()].filter((at) => own[at] < 0).sort((a, b) => own[a] - own[b]);
    return rarest.slice(0, MOST_NAMED).map((at) => items[at].j);
  };
}

/** `rows` are those of the `variables` in their table. */
export function classMisfits(
  model: LatentClassesModel,
  variables: Variable[],
  rows: ArrayLike<number>,
): Misfits {
  const layout = layoutOf(designOf(model));
  const isAnswer = ({ shape }: Placed) => isCategory(shape.item.kind);
  const parts = [
    continuousPart(model, layout, variables),
    singlesPart(
      model,
      layout.singles.filter((item) => !isAnswer(item)),
      variables,
    ),
    answersPart(model, layout.singles.filter(isAnswer), variables),
  ];
  return (position, c) =>
    parts
      .flatMap((part) => part(position, c))
      .map((j) => ({ row: rows[position], column: variables[j].name }));
}
