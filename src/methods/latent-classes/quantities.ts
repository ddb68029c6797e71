// What is reported of each class, as functions of the mixture's values.
import type { Value } from '../../data/table.js';
import { type Transform, type TransformKind, backward } from '../../data/transform.js';
import { varianceStride } from '../../mixture/blocks/normal.js';
import { type Quantity, storedAt } from '../../mixture/intervals.js';
import { type LogLinearSettings, jointLevels, jointProbabilities } from '../../mixture/logit/joint-levels.js';
import { shareQuantity } from '../../mixture/membership/describe.js';
import { type Placed, position, range } from '../../mixture/parameters.js';
import { type ModelledColumn, isNumber } from './columns.js';
import { type ClassMixture, type PlacedColumn, parametersByColumn } from './mixture.js';
import type { PreparedTable } from './sample.js';

export interface ParameterName {
  /** Null for the shares of the classes. */
  column: string | null;
  /** A `scale` is the t distribution's. `typical` is the mean of a log or root, back in the data's units. */
  parameter: 'share' | 'probability' | 'mean' | 'typical' | 'sd' | 'scale' | 'extra zeros' | 'dispersion';
  /** Whose probability it is. */
  level: Value | null;
  /** The scale that it is on, if not the data's. */
  transform: TransformKind | null;
}

/** A row of the table of parameters. */
type Row = Pick<ParameterName, 'parameter'> &
  Partial<Pick<ParameterName, 'level' | 'transform'>> & { quantity: Quantity };

/** By class, the position of the j-th value. */
const byClass = (parameter: Placed, j = 0) => parameter.at.map((_, c) => position(parameter, c, j));

/** By class and level, at these covariates: the probability of an answer, over any factor and any paired item. */
export function answerProbabilities({ spec, parameters, place }: PlacedColumn, { factors }: ClassMixture) {
  const joint =
    spec.kind === 'log-linear' && jointLevels(spec as typeof spec & LogLinearSettings, parameters);
  const { nodes, weights } = factors?.at(0) ?? { nodes: [0], weights: [1] };
  return (values: Float64Array, c: number, covariates?: number[]): number[] => {
    if (!joint)
      return range(parameters.probability.size).map((j) => values[position(parameters.probability, c, j)]);
    const { levels, levelAt } = joint.items[place];
    const sums = new Array<number>(levels).fill(0);
    nodes.forEach((node, at) =>
      jointProbabilities(joint, values, c, node, covariates).forEach(
        (each, l) => (sums[levelAt[l]] += weights[at] * each),
      ),
    );
    return sums.map((sum) => Math.min(1, sum));
  };
}

/** At the mean of the covariates. */
function answerProbability(placed: PlacedColumn, mixture: ClassMixture, level: number): Quantity {
  const { spec, parameters } = placed;
  if (spec.kind !== 'log-linear') return storedAt(byClass(parameters.probability, level), 'logit');
  const probabilities = answerProbabilities(placed, mixture);
  const bearing = Object.entries(parameters).filter(([name]) => !name.endsWith('effect'));
  return {
    value: (values, c) => probabilities(values, c)[level],
    positions: (c) => bearing.flatMap(([, each]) => range(each.size).map((j) => position(each, c, j))),
    link: 'logit',
  };
}

function columnRows(
  { kind, levels, center, scale }: ModelledColumn,
  placed: PlacedColumn,
  transform: Transform | undefined,
  mixture: ClassMixture,
): Row[] {
  const { parameters, place, count } = placed;
  const hasTails = mixture.degrees !== null;
  const { mean, dispersion, zeros, variance, covariance } = parameters;
  if (levels)
    return levels.map((level, j) => ({
      parameter: 'probability',
      level,
      quantity: answerProbability(placed, mixture, j),
    }));
  if (!isNumber(kind)) {
    const rows: Row[] = [{ parameter: 'mean', quantity: storedAt(mean.at, 'log') }];
    if (kind !== 'poisson') rows.push({ parameter: 'dispersion', quantity: storedAt(dispersion.at, 'log') });
    if (kind === 'inflated-count')
      rows.push({ parameter: 'extra zeros', quantity: storedAt(zeros.at, 'logit') });
    return rows;
  }
  const means = storedAt(byClass(mean, place));
  const variances =
    kind === 'censored' ? variance.at : byClass(covariance, place * varianceStride(covariance.size, count));
  const rows: Row[] = [
    {
      parameter: 'mean',
      transform: transform?.kind,
      quantity: { ...means, shown: (value) => center + scale * value },
    },
    {
      parameter: kind === 'continuous' && hasTails ? 'scale' : 'sd',
      transform: transform?.kind,
      quantity: storedAt(variances, 'log', (value) => scale * Math.sqrt(value)),
    },
  ];
  if (!transform) return rows;
  const typical = (value: number) => backward(transform, center + scale * value);
  return [{ parameter: 'typical', quantity: { ...means, shown: typical } }, ...rows];
}

/** The shares of the classes, and then the parameters of each column. */
export function classQuantities(
  { columns, variables, data }: Pick<PreparedTable, 'columns' | 'variables' | 'data'>,
  mixture: ClassMixture,
): (ParameterName & { quantity: Quantity })[] {
  const named = (column: string | null, { parameter, level, transform, quantity }: Row) => ({
    column,
    parameter,
    level: level ?? null,
    transform: transform ?? null,
    quantity,
  });
  const shares = shareQuantity(data, mixture);
  const ofColumns = parametersByColumn(mixture).flatMap((placed, j) =>
    columnRows(columns[j], placed, variables[j].transform, mixture).map((row) => named(columns[j].name, row)),
  );
  return [named(null, { parameter: 'share', quantity: shares }), ...ofColumns];
}
