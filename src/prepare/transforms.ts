// Which columns are modelled on another scale.
import { twoValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import { scanColumn } from '../data/scan.js';
import { type Table, rowPlace } from '../data/table.js';
import type { TransformKind } from '../data/transform.js';
import { type Variable, atLimits } from '../data/variable.js';
import { type Profile, suitedTransform } from '../checks/profile.js';
import { LacunaError, invalidData } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import { fitTransform } from '../statistics/shape.js';
import type { RemedyOptions } from './options.js';
import type { Preparation } from './preparation.js';

export function refuseNegative(
  table: Pick<Table, 'lines'>,
  { name }: Variable,
  values: Float64Array,
  kind: TransformKind,
): void {
  const row = values.findIndex((value) => value < 0);
  if (row < 0) return;
  throw invalidData(
    `Column ${show(name)} has ${values[row]} in ${rowPlace(table, row)}, which has no ${kind}. Correct it, or choose another \`transform\` for that column.`,
  );
}

/** Each variable with the transform that the option asks for. Categories and two-valued numbers have none. */
export function withTransforms(
  table: Table,
  profiles: readonly Profile[],
  option: RemedyOptions['transform'] = 'none',
): Variable[] {
  const variables = profiles.map(({ variable }) => variable);
  const named = new Map(
    Object.entries(typeof option === 'string' ? {} : option).map(([name, kind]) => [
      findColumn(variables, name, 'transform'),
      kind,
    ]),
  );
  return profiles.map((profile) => {
    const { variable } = profile;
    const asked = typeof option === 'string' ? option : (named.get(variable) ?? 'none');
    if (asked === 'none') return variable;
    if (variable.levels || twoValues(variable)) {
      if (!named.has(variable) || asked === 'auto') return variable;
      throw new LacunaError(
        'invalid-option',
        `Column ${show(variable.name)} is a category, so \`transform\` cannot name it.`,
      );
    }
    const values = atLimits(variable);
    const { min } = scanColumn(values);
    const kind = asked === 'auto' ? min >= 0 && suitedTransform(profile) : asked;
    if (!kind) return variable;
    refuseNegative(table, variable, values, kind);
    return { ...variable, transform: fitTransform(kind, profile.sorted, min === 0) };
  });
}

export function transformSteps(variables: readonly Variable[]): Preparation['transforms'] {
  return variables.flatMap(({ name, transform }) => (transform ? { column: name, ...transform } : []));
}
