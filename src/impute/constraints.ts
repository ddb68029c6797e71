// What an imputed value may be.
import { twoValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import { type Variable, summarize } from '../data/variable.js';
import { optionError } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { byColumn, columnNames, either, flag, limits, oneOf } from '../runtime/rules.js';
import { show } from '../runtime/words.js';
import { roughNormalQuantile } from '../statistics/distributions.js';

export const constraintOptions = optionGroup('Imputation', {
  bounds: {
    rule: either(
      '"observed", or limits by column such as { age: { min: 0, max: 120 } }',
      oneOf(['observed']),
      byColumn(limits),
    ),
    help: "Limits on imputed values: each column's observed range, or a min and a max by column",
    example: 'age=0..120,bmi=10..',
  },
  round: {
    rule: either('true, false or a list of columns', flag, columnNames),
    default: false,
    help: 'Round imputed values: in the columns listed, or in all that hold only whole numbers',
  },
});
export type ConstraintOptions = OptionsOf<typeof constraintOptions>;

export interface ValueLimits {
  min: number;
  max: number;
  whole: boolean;
  /** For a column with two values: a draw above `cut` is the second, and any other the first. */
  two?: { values: number[]; cut: number };
  /** For a censored column: per gap, the interval that holds it. */
  intervals?: { low: Float64Array; high: Float64Array; censored: Uint8Array };
}

/** An option's values by column name, as a map from the variables that it names. */
export function byVariable<Value>(
  variables: readonly Variable[],
  option: string,
  values: Readonly<Record<string, Value>>,
): Map<Variable, Value> {
  return new Map(Object.entries(values).map(([name, value]) => [findColumn(variables, name, option), value]));
}

export function readConstraints(
  variables: readonly Variable[],
  { bounds, round }: ConstraintOptions,
): ValueLimits[] {
  const limits = byVariable(variables, 'bounds', typeof bounds === 'object' ? bounds : {});
  const listed = new Set(
    typeof round === 'object' ? round.map((name) => findColumn(variables, name, 'round')) : [],
  );
  return variables.map((variable) => {
    const { name, values, levels } = variable;
    if (levels && (limits.has(variable) || listed.has(variable))) {
      throw optionError(`Column ${show(name)} is categorical, so \`bounds\` and \`round\` cannot name it.`);
    }
    const whole =
      round === true
        ? values.every((value) => Number.isNaN(value) || Number.isInteger(value))
        : listed.has(variable);
    const limit = bounds === 'observed' ? summarize(values) : limits.get(variable);
    const [low, high] = [limit?.min ?? -Infinity, limit?.max ?? Infinity];
    const [min, max] = whole ? [Math.ceil(low), Math.floor(high)] : [low, high];
    const two = twoValues(variable);
    const allowed = two?.filter((value) => value >= low && value <= high) ?? [];
    if (two && allowed.length > 0)
      return {
        min: allowed[0],
        max: allowed[allowed.length - 1],
        whole: false,
        two: { values: two, cut: cutBetween(two, values) },
      };
    if (min <= max) return { min, max, whole };
    const message = `\`bounds\` for ${show(name)} run from ${low} to ${high}, which leaves no ${whole ? 'whole ' : ''}number.`;
    throw optionError(message);
  });
}

/** The cut that keeps the observed shares under a normal model (Bernaards, Belin and Schafer 2007). */
function cutBetween([first, second]: number[], values: Float64Array): number {
  const share = (summarize(values).mean - first) / (second - first);
  return first + (second - first) * (share - roughNormalQuantile(share) * Math.sqrt(share * (1 - share)));
}

/** How often a draw outside its bounds is repeated before it is moved to the nearest bound. */
export const MOST_REDRAWS = 100;

export function roundAsAsked(value: number, { whole, two }: ValueLimits): number {
  if (two) return two.values.includes(value) ? value : two.values[Number(value > two.cut)];
  return whole ? Math.round(value) + 0 : value;
}

/** Draws for one gap until the value is within bounds. */
export function drawWithin(sample: (gap: number) => number, gap: number, constraint: ValueLimits): number {
  // What is known of a censored value goes before any bounds and rounding.
  if (constraint.intervals?.censored[gap] === 1) return sample(gap);
  for (let attempt = 0; ; attempt++) {
    const value = roundAsAsked(sample(gap), constraint);
    if (attempt === MOST_REDRAWS || (value >= constraint.min && value <= constraint.max))
      return clamp(value, constraint);
  }
}

export function clamp(value: number, { min, max }: ValueLimits): number {
  return Math.min(max, Math.max(min, value)) + 0;
}
