import { assignRoles, columnOptions } from '../data/roles.js';
import { type Columns, cellsOf } from '../data/table.js';
import { type Data, toTable } from '../data/to-table.js';
import { summarize } from '../data/variable.js';
import { exp, log } from '../runtime/elementary.js';
import { optionError } from '../runtime/errors.js';
import { type OptionsOf, optionGroup, readOptions } from '../runtime/options.js';
import { Random, SEED } from '../runtime/random.js';
import { oneOf, share } from '../runtime/rules.js';

const MISSING = { rule: share, help: 'The share of cells to remove' };

export const gapOptions = optionGroup('Missing values', {
  missing: { ...MISSING, default: 0 },
  mechanism: {
    rule: oneOf(['MCAR', 'MAR', 'MNAR']),
    default: 'MCAR',
    help: "What a cell's chance of removal depends on: nothing, another cell of its row that stays, or itself",
  },
});

export const removeCellsOptions = {
  ...columnOptions,
  ...gapOptions,
  ...optionGroup('Missing values', { missing: { ...MISSING, default: 0.1 }, seed: SEED }),
};
export type RemoveCellsOptions = OptionsOf<typeof removeCellsOptions>;

// The odds of removal grow by e^1.5 per standard deviation of the cause.
const SLOPE = 1.5;

/** Chances with logit intercept + SLOPE·cause, their mean being `target`. */
function logisticChances(causes: Float64Array, target: number): Float64Array {
  if (target === 0 || target === 1) return causes.map(() => target);
  const odds = causes.map((cause) => exp(SLOPE * Math.max(-20, Math.min(20, cause))));
  const chances = (factor: number) => odds.map((each) => (factor * each) / (1 + factor * each));
  let [low, high] = [log(target) - 40, 40 - log(1 - target)];
  while (high - low > 1e-6) {
    const middle = (low + high) / 2;
    if (summarize(chances(exp(middle))).mean < target) low = middle;
    else high = middle;
  }
  return chances(exp(low));
}

function standardized(values: Float64Array): Float64Array {
  const { mean, sd } = summarize(values);
  return values.map((value) => (sd > 0 && !Number.isNaN(value) ? (value - mean) / sd : 0));
}

/**
 * A copy of the data with about 10% of its numeric cells removed. Under MAR the first column stays complete and
 * its higher values lose more of the others; under MNAR higher values are themselves more often lost.
 */
export function removeCells(data: Data, options?: RemoveCellsOptions): Columns {
  const given = readOptions(options, removeCellsOptions);
  const { missing, mechanism, seed } = given;
  const table = toTable(data);
  const { variables } = assignRoles(table, given, { categories: 'named', keepConstant: true });
  const targets = mechanism === 'MAR' ? variables.slice(1) : variables;
  const target = missing === 0 ? 0 : (missing * variables.length) / targets.length;
  if (target > 1) {
    throw optionError(
      `\`missing\` is ${missing}, but under MAR one of the ${variables.length} columns stays complete. Lower it, or add columns.`,
    );
  }
  const cells = new Map(table.columns.map((column) => [column.name, cellsOf(column, table.rowCount)]));
  const byFirst =
    mechanism === 'MAR' ? logisticChances(standardized(variables[0].values), target) : undefined;
  targets.forEach(({ name, values }, j) => {
    const chances = mechanism === 'MNAR' ? logisticChances(standardized(values), target) : byFirst;
    const random = new Random(seed, 'remove cells', j);
    cells.get(name)?.forEach((_, row, column) => {
      if (random.uniform() < (chances?.[row] ?? target)) column[row] = null;
    });
  });
  return Object.fromEntries(cells);
}
