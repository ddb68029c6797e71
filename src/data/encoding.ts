// Categories as numbers: an indicator for the second of two levels, or one for each of more.
import { MOST_TALLIED, scanColumn } from './scan.js';
import type { Column, Value } from './table.js';
import { type forward, transformAll } from './transform.js';
import type { Variable } from './variable.js';

type Coded = Pick<Variable, 'name' | 'levels' | 'transform'>;

/** The positions of the levels that get an indicator. */
function indicated(levels: readonly Value[]): number[] {
  return levels.length === 2 ? [1] : [...levels.keys()];
}

/** A number keeps its name; an indicator is called `column=level`. */
export function featureNames({ name, levels }: Coded): string[] {
  return levels ? indicated(levels).map((code) => `${name}=${levels[code]}`) : [name];
}

export function featureCount(variables: readonly Coded[]): number {
  return variables.flatMap(featureNames).length;
}

/** On the scale of the analysis. A gap stays a gap in each feature. */
export function encode({ levels, transform }: Coded, values: Float64Array): Float64Array[] {
  if (!levels) return [transformAll(transform, values)];
  return indicated(levels).map((code) =>
    values.map((value) => (Number.isNaN(value) ? NaN : Number(value === code))),
  );
}

/** Points with a value per feature, taken to the scale of the analysis by `forward`, or from it by `backward`. */
export function rescaled(
  points: readonly ArrayLike<number>[],
  variables: readonly Coded[],
  way: typeof forward,
): number[][] {
  const transforms = variables.flatMap((variable) => featureNames(variable).map(() => variable.transform));
  return points.map((point) =>
    Array.from(point, (value, j) => {
      const transform = transforms.at(j);
      return transform ? way(transform, value) : value;
    }),
  );
}

/** Per variable, the positions of its features among all. */
export function featureGroups(variables: readonly Coded[]): number[][] {
  let next = 0;
  return variables.map((variable) => featureNames(variable).map(() => next++));
}

/** The distinct observed values, ascending; undefined if there are more than `most`. */
export function distinctValues(values: Float64Array, most: number): number[] | undefined {
  const { tally } = scanColumn(values);
  if (tally) return tally.values.length <= most ? [...tally.values] : undefined;
  if (most <= MOST_TALLIED) return undefined;
  const found = new Set<number>();
  for (const value of values) if (!Number.isNaN(value) && found.add(value).size > most) return undefined;
  return [...found].sort((a, b) => a - b);
}

/** The same of a column, or its levels if it is text. */
export function distinctCells(column: Column, most: number): readonly Value[] | undefined {
  if (column.kind === 'number') return distinctValues(column.values, most);
  return column.levels.length <= most ? column.levels : undefined;
}

/** Each value's position among the `distinct` ones, which must have them all. A missing value stays so. */
export function positionsAmong(distinct: readonly number[], values: Float64Array): Float64Array {
  if (distinct.every((value, at) => value === at)) return values;
  const positions = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++)
    positions[row] = Number.isNaN(values[row]) ? NaN : distinct.indexOf(values[row]);
  return positions;
}

/** The two values of a number that takes no others, and so is a category however it is coded. */
export function twoValues({ values, levels, censored }: Variable): number[] | undefined {
  const found = levels || censored ? undefined : distinctValues(values, 2);
  return found?.length === 2 ? found : undefined;
}

/**
 * Per feature, a fixed unit that replaces its standard deviation, which would make a rare category count for far
 * more than a common one: 1 for an indicator, and the range of a number that takes only two values.
 */
export function fixedUnits(variables: readonly Variable[]): (number | undefined)[] {
  return variables.flatMap((variable) => {
    if (variable.levels) return featureNames(variable).map(() => 1);
    const values = twoValues(variable);
    return values && values[1] - values[0];
  });
}
