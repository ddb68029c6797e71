// A design-based variance comes from how the sampling units differ. A level that lies in few units has almost none.
import { distinctValues } from '../data/encoding.js';
import { sumOf } from '../data/sum.js';
import type { Variable } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { listed, show } from '../runtime/words.js';
import { type Design, unitCount } from '../statistics/design.js';

// In Kish's effective number of units. With five, a test at the 5% level already rejects a true null three times as often.
const FEW_UNITS = 5;

/** The levels of a category, or of a number with two values, that lie in few units. */
function thinLevels({ name, levels, values }: Variable, design: Design, weights?: ArrayLike<number>) {
  const codes = levels ? [...levels.keys()] : (distinctValues(values, 2) ?? []);
  return codes.flatMap((code) => {
    const byUnit = new Float64Array(unitCount(design));
    for (let row = 0; row < values.length; row++)
      if (values[row] === code) byUnit[design.units[row]] += weights?.[row] ?? 1;
    const total = sumOf(byUnit);
    const isThin = total * total < FEW_UNITS * sumOf(byUnit.map((each) => each * each));
    return isThin ? `${show(levels?.[code] ?? code)} of ${show(name)}` : [];
  });
}

/** The `variables` are terms of a model, with a value for each row of the `design`. */
export function thinLevelsWarning(
  variables: readonly Variable[],
  design: Design | undefined,
  weights?: ArrayLike<number>,
): Warning[] {
  const thin = design ? [...new Set(variables.flatMap((each) => thinLevels(each, design, weights)))] : [];
  const message = `These levels lie mostly in fewer than ${FEW_UNITS} sampling units: ${listed(thin, 6)}. The design cannot tell their effect from that of the units, so their intervals are too narrow and their p-values too small. Merge such a level with another, or leave its column out.`;
  return thin.length > 0 ? [{ code: 'thin-levels', message }] : [];
}
