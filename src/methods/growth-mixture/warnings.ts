// What a fitted growth mixture gives cause to doubt.
import type { Id } from '../../data/ids.js';
import { compareValues } from '../../data/variable.js';
import type { Warning } from '../../runtime/errors.js';
import { counted, listed, rounded, show } from '../../runtime/words.js';
import type { GrowthParameter } from './parameters.js';
import type { GrowthFit } from '../../longitudinal/form.js';

const MOST_NAMED = 10;

/** Names the smallest class of a fit that was passed over for it. `idOf` takes a position in the cohort. */
export function passedOverWarning(
  { k, sizes, labels }: GrowthFit,
  idOf: (position: number) => Id,
): Warning[] {
  const smallest = sizes.indexOf(Math.min(...sizes));
  const ids = new Set([...labels.keys()].filter((at) => labels[at] === smallest).map(idOf));
  if (ids.size === 0) return [];
  const message =
    `The fit with k = ${k} has the best BIC, and was passed over because one class has only ${counted(ids.size, 'subject')}: id ${listed(
      [...ids].sort(compareValues).map((id) => show(id)),
      MOST_NAMED,
    )}. ` +
    `They now count in other classes, which they may distort. Check their values, and fit again without them or with \`k\` set to ${k}.`;
  return [{ code: 'class-passed-over', message }];
}

// The ratio of a sandwich error to the model's that counts. In a small class, chance allows more: 1 + noise / √size.
const RATIO = { least: 1.5, noise: 4 };
const OF_CURVES = /^(intercept|time(\^\d+)?|at|(slope )?effect)$/;

/** Compares the model's errors of the curves' coefficients with the sandwich's. `sizes` are those of the classes. */
export function smallErrorsWarning(
  byModel: GrowthParameter[],
  bySandwich: GrowthParameter[],
  sizes: number[],
): Warning[] {
  const worst = byModel
    .flatMap(({ column, parameter, term, standardErrors }, at) =>
      (OF_CURVES.test(parameter) ? standardErrors : []).map((error, c) => {
        const [model, sandwich] = [error ?? NaN, bySandwich[at].standardErrors[c] ?? NaN];
        const name = typeof term === 'number' ? 'height at a knot' : `coefficient ${show(term ?? parameter)}`;
        return { column, name, c, model, sandwich, ratio: sandwich / model };
      }),
    )
    .filter(({ ratio, c }) => ratio > Math.max(RATIO.least, 1 + RATIO.noise / Math.sqrt(sizes[c])))
    .sort((a, b) => b.ratio - a.ratio)
    .at(0);
  if (!worst) return [];
  const { column, name, c, model, sandwich, ratio } = worst;
  const message =
    `The standard errors of the parameters are too small for ${show(column)}: a sandwich by subject gives up to ${rounded(ratio, 2)} times as much (${rounded(sandwich, 3)} against ${rounded(model, 3)} for the ${name} in class ${c}). ` +
    "The responses vary more than the model allows, or a subject's visits are correlated, and either can also make classes. Rely on the curves' bands, which use the sandwich.";
  return [{ code: 'errors-too-small', message }];
}
