// From columns to the distinct rows that a mixture is fitted to.
import type { Rows, Distribution } from '../../cluster/zero-inflated/mixture.js';
import { findColumn } from '../../data/find-column.js';
import { type Table, rowPlace } from '../../data/table.js';
import { MOST_COUNT, type Variable, summarize } from '../../data/variable.js';
import type { Profile } from '../../checks/profile.js';
import { pilesOf } from '../../checks/warnings.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import type { ZeroInflatedOptions } from './options.js';

export function minimaOf(
  variables: Variable[],
  minimum: NonNullable<ZeroInflatedOptions['minimum']>,
): number[] {
  if (typeof minimum !== 'object')
    return variables.map(({ values }) => (minimum === 'observed' ? summarize(values).min : minimum) + 0);
  const byColumn = new Map(
    Object.entries(minimum).map(([name, value]) => [findColumn(variables, name, 'minimum'), value]),
  );
  return variables.map((variable) => (byColumn.get(variable) ?? 0) + 0);
}

export function subtractMinima(variables: Variable[], minima: readonly number[]): Variable[] {
  return variables.map(({ name, values }, j) => ({
    name,
    values: values.map((value) => value - minima[j] + 0),
  }));
}

export function checkValues(
  table: Table,
  variables: Variable[],
  minima: readonly number[],
  family: Distribution['family'],
): void {
  variables.forEach(({ name, values }, j) => {
    const row = values.findIndex(
      (value) => value < 0 || (family === 'poisson' && (value % 1 > 0 || value > MOST_COUNT)),
    );
    if (row < 0) return;
    const fault =
      values[row] < 0
        ? `below ${minima[j]}. Zero-inflated data have no lower values: correct it, or set \`minimum\``
        : `no count${values[row] > MOST_COUNT ? ' up to 1e9' : ''}. Correct it, or set \`family\` to "lognormal"`;
    throw new LacunaError(
      'invalid-data',
      `Column ${show(name)} has ${values[row] + minima[j]} in ${rowPlace(table, row)}, which is ${fault}.`,
    );
  });
}

/** `positions` has each input row's distinct row, or −1 if nothing is observed. Rows with different `tags` stay apart. */
export function distinctRows(
  variables: Variable[],
  tags?: ArrayLike<number>,
): { rows: Rows; positions: Int32Array } {
  const columns = variables.map(({ values }) => values);
  const found = new Map<string, number>();
  const values: number[] = [];
  const weights: number[] = [];
  const positions = new Int32Array(columns[0].length).map((_, row) => {
    const cells = columns.map((column) => column[row]);
    if (cells.every(Number.isNaN)) return -1;
    const key = `${cells.join()} ${tags?.[row]}`;
    let position = found.get(key);
    if (position === undefined) {
      position = weights.length;
      found.set(key, position);
      weights.push(0);
      values.push(...cells);
    }
    weights[position]++;
    return position;
  });
  return {
    rows: {
      count: weights.length,
      p: columns.length,
      values: Float64Array.from(values),
      weights: Float64Array.from(weights),
    },
    positions,
  };
}

/** A pile that is not at the `minimum` is missed as zeros, and draws a cluster of its own. */
export function floorWarning(
  profiles: Profile[],
  minimum: NonNullable<ZeroInflatedOptions['minimum']>,
): Warning[] {
  const minima = minimaOf(
    profiles.map(({ variable }) => variable),
    minimum,
  );
  const piled = profiles.filter(({ floor }, j) => floor && floor.value > minima[j]);
  const message = `Values pile up at a floor that does not count as zero: ${pilesOf(piled, 'floor')}. If it means "none", set \`minimum\` to "observed".`;
  return piled.length > 0 ? [{ code: 'floor', message }] : [];
}
