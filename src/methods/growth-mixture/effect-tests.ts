// Wald tests of the covariates' effects: that one on the slope is 0, and that those of the classes are equal.
import { type Contrast, type Uncertainty, type WaldTest, waldTest } from '../../mixture/coefficients.js';
import { layoutOf } from '../../mixture/layout.js';
import { type Placed, range } from '../../mixture/parameters.js';
import { type GrowthMixture, effectPositions } from '../../mixture/trajectory/model.js';
import type { GrowthMixtureModel } from './model.js';
import { namedTerms } from './terms.js';

export interface EffectTest extends WaldTest {
  /** The response. */
  column: string;
  covariate: string;
  /** The level is that at `timeOrigin`. */
  on: 'level' | 'slope';
  /** That the effect is 0 in every class, or the same in all. */
  hypothesis: 'none' | 'equal';
}

/**
 * By term, its effect in class c for each unit of the covariate, in the response's working unit: on the level at the time
 * `origin`, or on the slope for each unit of time.
 */
export function effectContrasts(
  model: GrowthMixtureModel,
  { covariates: units, time }: GrowthMixture,
  parameters: Record<string, Placed>,
  origin: number,
): ((c: number) => Contrast)[] {
  const terms = namedTerms(model.covariates);
  const shift = (origin - time.center) / time.scale;
  return terms.map(({ covariate, onSlope }, j) => {
    const own = terms.filter((each) => each.covariate === covariate);
    const slopeTerms = own.filter((each) => each.onSlope).length;
    const { scale } = units[j];
    return (c) => {
      const at = effectPositions(parameters, c);
      if (onSlope) return [[at[j], 1 / scale / time.scale]];
      const ofLevel: Contrast = [[at[j], 1 / scale]];
      return slopeTerms > 0 ? [...ofLevel, [at[j + slopeTerms], shift / scale]] : ofLevel;
    };
  });
}

const difference = (a: Contrast, b: Contrast): Contrast => [
  ...a,
  ...b.map(([at, factor]): Contrast[number] => [at, -factor]),
];

export function testEffects(
  model: GrowthMixtureModel,
  mixture: GrowthMixture,
  origin: number,
  uncertainty: Uncertainty,
): EffectTest[] {
  const terms = namedTerms(model.covariates);
  const classes = range(mixture.k);
  const { blocks } = layoutOf(mixture);
  return model.responses.flatMap(({ name: column }, r) => {
    const all = effectContrasts(model, mixture, blocks[r], origin);
    return model.covariates.flatMap(({ name: covariate, onSlope, byClass }) => {
      const test = (on: EffectTest['on'], hypothesis: EffectTest['hypothesis']): EffectTest => {
        const own = all.filter(
          (_, j) => terms[j].covariate === covariate && (terms[j].onSlope ? 'slope' : 'level') === on,
        );
        const contrasts = own.flatMap((effect) =>
          hypothesis === 'equal'
            ? classes.slice(1).map((c) => difference(effect(c), effect(0)))
            : (byClass ? classes : [0]).map(effect),
        );
        return { column, covariate, on, hypothesis, ...waldTest(uncertainty, contrasts) };
      };
      const mayDiffer = byClass && mixture.k > 1;
      return [
        ...(mayDiffer ? [test('level', 'equal')] : []),
        ...(onSlope ? [test('slope', 'none')] : []),
        ...(onSlope && mayDiffer ? [test('slope', 'equal')] : []),
      ];
    });
  });
}
