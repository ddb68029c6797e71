// What an imputed value may be.
import { findColumn } from '../data/find-column.js';
import { type Variable, summarize } from '../data/variable.js';
import { LacunaError } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { byColumn, columnNames, either, flag, limits, oneOf } from '../runtime/rules.js';
import { show } from '../runtime/words.js';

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

export interface Constraint {
  min: number;
  max: number;
  whole: boolean;
}

export function readConstraints(
  variables: readonly Variable[],
  { bounds, round }: ConstraintOptions,
): Constraint[] {
  const limits = new Map(
    Object.entries(typeof bounds === 'object' ? bounds : {}).map(([name, limit]) => [
      findColumn(variables, name, 'bounds'),
      limit,
    ]),
  );
  const listed = new Set(
    typeof round === 'object' ? round.map((name) => findColumn(variables, name, 'round')) : [],
  );
  return variables.map((variable) => {
    const { name, values, levels } = variable;
    if (levels && (limits.has(variable) || listed.has(variable))) {
      throw new LacunaError(
        'invalid-option',
        `Column ${show(name)} is categorical, so \`bounds\` and \`round\` cannot name it.`,
      );
    }
    const whole =
      round === true
        ? values.every((value) => Number.isNaN(value) || Number.isInteger(value))
        : listed.has(variable);
    const limit = bounds === 'observed' ? summarize(values) : limits.get(variable);
    const [low, high] = [limit?.min ?? -Infinity, limit?.max ?? Infinity];
    const [min, max] = whole ? [Math.ceil(low), Math.floor(high)] : [low, high];
    if (min <= max) return { min, max, whole };
    const message = `\`bounds\` for ${show(name)} run from ${low} to ${high}, which leaves no ${whole ? 'whole ' : ''}number.`;
    throw new LacunaError('invalid-option', message);
  });
}

/** How often a draw outside its bounds is repeated before it is moved to the nearest bound. */
export const MOST_REDRAWS = 100;

export function roundAsAsked(value: number, { whole }: Constraint): number {
  return whole ? Math.round(value) + 0 : value;
}

/** Draws for one gap until the value is within bounds. */
export function drawWithin(sample: (gap: number) => number, gap: number, constraint: Constraint): number {
  for (let attempt = 0; ; attempt++) {
    const value = roundAsAsked(sample(gap), constraint);
    if (attempt === MOST_REDRAWS || (value >= constraint.min && value <= constraint.max))
      return clamp(value, constraint);
  }
}

export function clamp(value: number, { min, max }: Constraint): number {
  return Math.min(max, Math.max(min, value)) + 0;
}
