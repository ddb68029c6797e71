// What is reported of each class, as functions of the mixture's values.
import type { Value } from '../../data/table.js';
import { type Transform, type TransformKind, backward } from '../../data/transform.js';
import { varianceStride } from '../../mixture/blocks/normal.js';
import { type Quantity, storedAt } from '../../mixture/intervals.js';
import { layoutOf } from '../../mixture/layout.js';
import { type Placed, position } from '../../mixture/parameters.js';
import { type ModelledColumn, isNumber } from './columns.js';
import { type ClassMixture, parametersByColumn } from './mixture.js';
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

function columnRows(
  { kind, levels, center, scale }: ModelledColumn,
  { parameters, place, count }: ReturnType<typeof parametersByColumn>[number],
  transform: Transform | undefined,
  hasTails: boolean,
): Row[] {
  const { probability, mean, dispersion, zeros, variance, covariance } = parameters;
  if (levels)
    return levels.map((level, j) => ({
      parameter: 'probability',
      level,
      quantity: storedAt(byClass(probability, j), 'logit'),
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
  { columns, variables }: Pick<PreparedTable, 'columns' | 'variables' | 'data'>,
  mixture: ClassMixture,
): (ParameterName & { quantity: Quantity })[] {
  const named = (column: string | null, { parameter, level, transform, quantity }: Row) => ({
    column,
    parameter,
    level: level ?? null,
    transform: transform ?? null,
    quantity,
  });
  const shares = storedAt(layoutOf(mixture).membership.share.at, 'logit');
  const ofColumns = parametersByColumn(mixture).flatMap((placed, j) =>
    columnRows(columns[j], placed, variables[j].transform, mixture.degrees !== null).map((row) =>
      named(columns[j].name, row),
    ),
  );
  return [named(null, { parameter: 'share', quantity: shares }), ...ofColumns];
}
