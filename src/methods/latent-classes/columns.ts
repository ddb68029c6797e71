// How each column is modelled, and its values as the model reads them.
import { distinctValues, positionsAmong, twoValues } from '../../data/encoding.js';
import { MOST_LEVELS } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import type { Value } from '../../data/table.js';
import { logSlope, transformAll } from '../../data/transform.js';
import { MOST_COUNT, type Variable, atLimits } from '../../data/variable.js';
import { type Profile, profileOf } from '../../checks/profile.js';
import { isPiled } from '../../checks/warnings.js';
import { log } from '../../runtime/elementary.js';
import { LacunaError, invalidData } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { type Dataset, type Item, mergeEqualRows, weightedMoments } from '../../mixture/dataset.js';
import { type Kind, classMixture, fitOneClass } from './mixture.js';

export interface ModelledColumn {
  name: string;
  kind: Kind;
  /** Of a category. */
  levels: Value[] | null;
  /** A continuous or censored column's working units are (value on the scale of its transform − center) / scale. */
  center: number;
  scale: number;
  /** In the data's units: a value at or beyond one of these is censored there. */
  floor: number | null;
  ceiling: number | null;
}

export const isCategory = (kind: Kind): boolean =>
  kind === 'binary' || kind === 'ordinal' || kind === 'nominal';
export const isNumber = (kind: Kind): boolean => kind === 'continuous' || kind === 'censored';

/** Whether extra zeros are worth their parameter, by BIC, in the column alone. */
function hasExtraZeros(values: Float64Array, weights: Float64Array): boolean {
  if (!values.includes(0)) return false;
  const { data } = mergeEqualRows({ indicators: [{ values }], weights });
  const [plain, inflated] = (['count', 'inflated-count'] as const).map((kind) => {
    const mixture = classMixture([{ kind }], { k: 1, covariance: null, degrees: null });
    return fitOneClass(data, mixture, 100, 0.01 / sumOf(weights)).logLikelihood;
  });
  return 2 * (inflated - plain) > log(sumOf(weights));
}

/** `scaled` says that the options ask for this column's log or root, which only a number can have. */
export function kindFor(profile: Profile, weights: Float64Array, robust: boolean, scaled: boolean): Kind {
  const { variable, kind } = profile;
  if (variable.censored) return 'censored';
  if (kind === 'nominal' && variable.ordinal) return 'ordinal';
  if (kind === 'continuous' || scaled)
    return robust && (isPiled(profile, 'floor') || isPiled(profile, 'ceiling')) ? 'censored' : 'continuous';
  // The kind was told without any far values and likely codes, which are still there unless a remedy took them.
  if (kind === 'count') {
    if (variable.values.some(isNoCount)) return 'continuous';
    return hasExtraZeros(variable.values, weights) ? 'inflated-count' : 'count';
  }
  return kind === 'binary' && !variable.levels && !twoValues(variable) ? 'ordinal' : kind;
}

const isNoCount = (value: number) => value < 0 || value % 1 > 0 || value > MOST_COUNT;

/** The variable with the levels of a category, and without a transform unless it is modelled as a number. */
export function asKind({ transform, ...variable }: Variable, kind: Kind): Variable {
  const { name, levels, values, censored } = variable;
  const refuse = (need: string) =>
    new LacunaError(
      'invalid-option',
      `\`kinds\` makes column ${show(name)} ${show(kind)}, which needs ${need}.`,
    );
  if (censored && kind !== 'censored') throw refuse('values without limits such as <0.1');
  if (!isCategory(kind)) {
    if (levels) throw refuse('numbers');
    return isNumber(kind) ? { ...variable, transform } : variable;
  }
  const most = kind === 'binary' ? 2 : MOST_LEVELS;
  const seen = distinctValues(values, most);
  if (!seen) throw refuse(`at most ${most} values`);
  return levels ? variable : { name, levels: seen, values: positionsAmong(seen, values) };
}

/** With `standardize` each number has its own unit. Otherwise all have the same, so that the models are those of the data's own scales. */
export function modelColumns(
  variables: Variable[],
  kinds: Kind[],
  weights: Float64Array,
  standardize: boolean,
): ModelledColumn[] {
  const moments = variables.map((variable, j) =>
    isNumber(kinds[j])
      ? weightedMoments(transformAll(variable.transform, atLimits(variable)), weights)
      : undefined,
  );
  const common = Math.max(
    0,
    ...moments.map((each, j) => (kinds[j] === 'continuous' ? (each?.variance ?? 0) : 0)),
  );
  return variables.map((variable, j) => {
    const kind = kinds[j];
    const { mean = 0, variance = 1 } = moments[j] ?? {};
    const profile = kind === 'censored' && !variable.censored ? profileOf(variable) : undefined;
    return {
      name: variable.name,
      kind,
      levels: variable.levels ? [...variable.levels] : null,
      center: mean + 0,
      scale: Math.sqrt(kind === 'continuous' && !standardize ? common : variance) || 1,
      floor: profile?.floor?.value ?? null,
      ceiling: profile?.ceiling?.value ?? null,
    };
  });
}

/** `place` says where a row is, for an error. */
export function toDataset(
  columns: ModelledColumn[],
  variables: Variable[],
  weights: Float64Array,
  place: (row: number) => string,
): Dataset<Item> {
  const indicators = columns.map(({ name, kind, center, scale, floor, ceiling }, j) => {
    const { values, transform, censored } = variables[j];
    const odd = isCategory(kind) || isNumber(kind) ? -1 : values.findIndex(isNoCount);
    if (odd >= 0)
      throw invalidData(
        `Column ${show(name)} has ${values[odd]} in ${place(odd)}, which is no count. Correct it, or change \`kinds\`.`,
      );
    if (!isNumber(kind)) return { values };
    const [low, high] = [floor ?? -Infinity, ceiling ?? Infinity];
    const limited =
      kind === 'censored'
        ? atLimits(variables[j]).map((value) => Math.max(low, Math.min(high, value)))
        : values;
    const sideOf = (value: number, row: number) =>
      value === low || value === censored?.below[row]
        ? -1
        : Number(value === high || value === censored?.above[row]);
    return {
      values: transformAll(transform, limited).map((value) => (value - center) / scale),
      sides: kind === 'censored' ? limited.map(sideOf) : undefined,
    };
  });
  return { indicators, weights };
}

/** What takes a log-likelihood from working units to the data's own. */
export function logJacobian(
  columns: ModelledColumn[],
  variables: Variable[],
  { indicators, weights }: Dataset<Item>,
): number {
  let sum = 0;
  columns.forEach(({ kind, center, scale }, j) => {
    if (!isNumber(kind)) return;
    const { transform } = variables[j];
    const { values, sides } = indicators[j];
    const logScale = log(scale);
    for (let row = 0; row < values.length; row++) {
      if (Number.isNaN(values[row]) || sides?.[row]) continue;
      sum += weights[row] * ((transform ? logSlope(transform, center + scale * values[row]) : 0) - logScale);
    }
  });
  return sum;
}

/** Whether the order of its levels spares parameters. */
export const isGraded = ({ kind, levels }: ModelledColumn): boolean =>
  kind === 'ordinal' && (levels?.length ?? 0) > 2;
