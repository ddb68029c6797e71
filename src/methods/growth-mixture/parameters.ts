// The parameters in the data's units, with their standard errors by the delta method.
import { type Design, type Places, layoutOf, sharesOf } from '../../mixture/trajectory/model.js';
import { basesAt } from '../../mixture/trajectory/basis.js';
import { sumOf } from '../../data/sum.js';
import { exp } from '../../runtime/elementary.js';
import { Z_95 } from '../../statistics/distributions.js';
import { dot } from '../../statistics/symmetric.js';
import { type Link, limitOf } from '../../mixture/intervals.js';
import { type GrowthMixtureModel, termNames } from './model.js';

/** Each list has a value per class, which repeats if the classes share it. The intervals hold 95%. Null on a bound. */
export interface GrowthParameter {
  /** The response; null for the shares of the classes. */
  column: string | null;
  /**
   * `share`; the curve's `intercept`, `time`, `time^2` and so on, or a spline's height `at` each knot; a covariate's
   * `effect`; `residual sd`, `intercept sd`, `slope sd` and their `correlation`; or the chance of `extra zeros`.
   */
  parameter: string;
  /** The covariate, or the time of the knot. */
  term: string | number | null;
  estimates: number[];
  standardErrors: (number | null)[];
  lower: (number | null)[];
  upper: (number | null)[];
}

type Quantity = (values: Float64Array, c: number) => number;
type Entry = Pick<GrowthParameter, 'parameter'> & {
  term?: string | number;
  link?: Link | 'fisher';
  of: Quantity;
};

/** The time at which an intercept stands and from which a polynomial counts: 0, unless that lies far from the visits, as with ages. */
export function originOf({ span: [first, last] }: GrowthMixtureModel): number {
  return Math.max(first, -last) <= (last - first) / 4 ? 0 : Math.floor(first);
}

/** Of a function of the values; NaN if it rests only on values that are on their bounds. */
export function errorOf(slopes: Float64Array, covariance: Float64Array[]): number {
  return (
    Math.sqrt(
      dot(
        slopes,
        Float64Array.from(covariance, (row) => dot(row, slopes)),
      ),
    ) || NaN
  );
}

/** Row j gives the coefficient of (t − origin)ʲ from those of the powers of the working time. */
function powerContrasts({ shape, time }: Design, origin: number): Float64Array[] {
  const shift = (origin - time.center) / time.scale;
  const rows = basesAt(shape, [shift]);
  for (let j = 1; j <= shape.degree; j++)
    rows.push(rows[0].map((_, power) => (power < j ? 0 : (rows[j - 1][power - 1] * power) / j / time.scale)));
  return rows;
}

function curveEntries(model: GrowthMixtureModel, r: number, { curves, covariates }: Places): Entry[] {
  const { design } = model;
  const { center, scale } = design.responses[r];
  const along =
    (contrast: Float64Array, isHeight: boolean): Quantity =>
    (values, c) => {
      const atZero = sumOf(
        design.covariates.map((unit, j) => (values[covariates + j] * unit.center) / unit.scale),
      );
      return (
        scale * dot(contrast, values.subarray(curves + c * contrast.length)) +
        (isHeight ? center - scale * atZero : 0)
      );
    };
  const { shape, time } = design;
  return [
    ...(shape.knots.length > 0
      ? shape.knots.map((knot) => ({
          parameter: 'at',
          term: time.center + time.scale * knot,
          of: along(basesAt(shape, [knot])[0], true),
        }))
      : powerContrasts(design, originOf(model)).map((contrast, j) => ({
          parameter: ['intercept', 'time'].at(j) ?? `time^${j}`,
          of: along(contrast, j === 0),
        }))),
    ...termNames(model.covariates).map((term, j): Entry => ({
      parameter: 'effect',
      term,
      of: (values) => (scale * values[covariates + j]) / design.covariates[j].scale,
    })),
  ];
}

function spreadEntries(
  model: GrowthMixtureModel,
  r: number,
  { extras, extraCount, effects, effectCount }: Places,
): Entry[] {
  const { responses, time, random } = model.design;
  const { family, scale } = responses[r];
  const extra: Quantity = (values, c) => values[extras + (c % extraCount)];
  if (family === 'zero-inflated-poisson')
    return [{ parameter: 'extra zeros', link: 'logit', of: (values, c) => 1 / (1 + exp(-extra(values, c))) }];
  if (extraCount === 0) return [];
  const shift = (originOf(model) - time.center) / time.scale;
  // The loadings of the intercept at the origin, and of the slope, on two independent standard normals.
  const loadings = (values: Float64Array, c: number) => {
    const [top, below, corner] = values.subarray(effects + 3 * (c % effectCount));
    return [Float64Array.of(top + shift * below, shift * corner), Float64Array.of(below, corner)];
  };
  const length = (row: Float64Array) => Math.sqrt(dot(row, row));
  const entries: Entry[] = [
    { parameter: 'residual sd', link: 'log', of: (values, c) => scale * exp(extra(values, c) / 2) },
    { parameter: 'intercept sd', link: 'log', of: (values, c) => scale * length(loadings(values, c)[0]) },
    {
      parameter: 'slope sd',
      link: 'log',
      of: (values, c) => (scale * length(loadings(values, c)[1])) / time.scale,
    },
    {
      parameter: 'correlation',
      link: 'fisher',
      of(values, c) {
        const [level, slope] = loadings(values, c);
        return Math.max(-1, Math.min(1, dot(level, slope) / length(level) / length(slope))) || 0;
      },
    },
  ];
  return entries.slice(0, effectCount === 0 ? 1 : random === 'slope' ? 4 : 2);
}

const STEP = 1e-6;
// A correlation this near to ±1 is on its bound.
const NEARLY_ONE = 0.9995;

export function growthParameters(
  model: GrowthMixtureModel,
  positions: number[],
  covariance: Float64Array[],
): GrowthParameter[] {
  const { design } = model;
  const values = Float64Array.from(model.values);
  const nudged = positions.map((at) => [-STEP, STEP].map((by) => values.with(at, values[at] + by)));
  const described = (
    column: string | null,
    { parameter, term, link = 'identity', of }: Entry,
  ): GrowthParameter => {
    const estimates = Array.from({ length: design.k }, (_, c) => of(values, c) + 0);
    const errors = estimates.map((estimate, c) =>
      link === 'fisher' && Math.abs(estimate) > NEARLY_ONE
        ? NaN
        : errorOf(
            Float64Array.from(nudged, ([less, more]) => (of(more, c) - of(less, c)) / (2 * STEP)),
            covariance,
          ),
    );
    const limit = (value: number, by: number) =>
      link === 'fisher' ? 2 * limitOf('logit', (1 + value) / 2, by / 2) - 1 : limitOf(link, value, by);
    const known = (figures: number[]) => figures.map((each) => (Number.isFinite(each) ? each + 0 : null));
    const [lower, upper] = [-Z_95, Z_95].map((z) =>
      known(estimates.map((value, c) => limit(value, z * errors[c]))),
    );
    return { column, parameter, term: term ?? null, estimates, standardErrors: known(errors), lower, upper };
  };
  return [
    described(null, { parameter: 'share', link: 'logit', of: (own, c) => sharesOf(design, own)[c] }),
    ...layoutOf(design).places.flatMap((places, r) =>
      [...curveEntries(model, r, places), ...spreadEntries(model, r, places)].map((entry) =>
        described(model.responses[r].name, entry),
      ),
    ),
  ];
}
