// The parameters in the data's units, with their standard errors by the delta method.
import { sumOf } from '../../data/sum.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import type { Cohort } from '../../mixture/dataset.js';
import type { Variance } from '../../mixture/inference.js';
import { type ClassEstimates, type Quantity, estimateQuantity } from '../../mixture/intervals.js';
import { layoutOf } from '../../mixture/layout.js';
import { shareQuantity } from '../../mixture/membership/describe.js';
import { type Placed, inClass, range } from '../../mixture/parameters.js';
import { basesAt } from '../../mixture/trajectory/basis.js';
import { effectCount, effectLoadings } from '../../mixture/trajectory/effects.js';
import { type GrowthMixture, effectPositions, isDiscrete } from '../../mixture/trajectory/model.js';
import { exp } from '../../runtime/elementary.js';
import { dot } from '../../statistics/symmetric.js';
import { effectContrasts } from './effect-tests.js';
import type { GrowthMixtureModel } from './model.js';
import { namedTerms } from './terms.js';

/** A value that the classes share is repeated for each. */
export interface GrowthParameter extends ClassEstimates {
  /** The response; null for the shares of the classes. */
  column: string | null;
  /**
   * `share`; the curve's `intercept`, `time`, `time^2` and so on, or a spline's value `at` each knot; a covariate's
   * `effect` on the level and its `slope effect`; `residual sd`, `intercept sd`, `slope sd` and their `correlation`;
   * `quadratic sd`, `intercept-quadratic correlation` and `slope-quadratic correlation`; the chance of `extra zeros`;
   * a `threshold` between grades; or `shape a` and `shape b` of a bounded response's link.
   */
  parameter: string;
  /** The covariate, or the time of the knot. */
  term: string | number | null;
}

/** A row of the table of parameters. */
type Row = Pick<Quantity, 'value' | 'link'> & { parameter: string; term?: string | number };

/** The time at which an intercept stands and from which a polynomial counts: 0, unless that lies far from the visits, as with ages. */
export function interceptTime({ span: [first, last] }: GrowthMixtureModel): number {
  return Math.max(first, -last) <= (last - first) / 4 ? 0 : Math.floor(first);
}

/** Row j gives the coefficient of (t − origin)ʲ from those of the powers of the working time. */
function powerContrasts({ basis, time }: GrowthMixture, origin: number): Float64Array[] {
  const shift = (origin - time.center) / time.scale;
  const rows = basesAt(basis, [shift]);
  for (let j = 1; j <= basis.degree; j++)
    rows.push(rows[0].map((_, power) => (power < j ? 0 : (rows[j - 1][power - 1] * power) / j / time.scale)));
  return rows;
}

function curveRows(
  model: GrowthMixtureModel,
  mixture: GrowthMixture,
  r: number,
  parameters: Record<string, Placed>,
): Row[] {
  const { basis, time, covariates } = mixture;
  const { center, scale } = mixture.blocks[r].response;
  const origin = interceptTime(model);
  /** A contrast of the curve's coefficients, with the covariates at 0. */
  const change =
    (contrast: Float64Array): Row['value'] =>
    (values, c) => {
      const atMeans = effectPositions(parameters, c).map(
        (at, j) =>
          (contrast[covariates[j].onSlope ? 1 : 0] * values[at] * covariates[j].center) / covariates[j].scale,
      );
      return scale * (dot(contrast, inClass(parameters.curve, values, c)) - sumOf(atMeans));
    };
  const level =
    (contrast: Float64Array): Row['value'] =>
    (values, c) =>
      center + change(contrast)(values, c);
  const ofCurve: Row[] =
    basis.knots.length > 0
      ? basis.knots.map((knot) => ({
          parameter: 'at',
          term: time.center + time.scale * knot,
          value: level(basesAt(basis, [knot])[0]),
        }))
      : powerContrasts(mixture, origin).map((contrast, j) => ({
          parameter: ['intercept', 'time'].at(j) ?? `time^${j}`,
          value: j === 0 ? level(contrast) : change(contrast),
        }));
  const contrasts = effectContrasts(model, mixture, parameters, origin);
  const effects = namedTerms(model.covariates).map(({ term, onSlope }, j): Row => ({
    parameter: onSlope ? 'slope effect' : 'effect',
    term,
    value: (values, c) => scale * sumOf(contrasts[j](c).map(([at, factor]) => factor * values[at])),
  }));
  return [...ofCurve, ...effects];
}

/** What a family has between its curves and its values. */
function linkRows(
  { responses, design }: GrowthMixtureModel,
  r: number,
  { link, dispersion }: Record<string, Placed>,
): Row[] {
  const { family } = design.responses[r];
  const grades = responses[r].levels ?? [];
  if (family === 'zero-inflated-poisson')
    return [
      {
        parameter: 'extra zeros',
        link: 'logit',
        value: (values, c) => 1 / (1 + exp(-values[dispersion.at[c]])),
      },
    ];
  if (family === 'bounded')
    return ['shape a', 'shape b'].map((parameter, j) => ({
      parameter,
      link: 'log',
      value: (values) => values[link.at[0] + j],
    }));
  if (family !== 'ordinal') return [];
  return grades.slice(1).map((grade, j) => ({
    parameter: 'threshold',
    term: `${String(grades[j])} | ${String(grade)}`,
    value: (values) => (j === 0 ? 0 : values[link.at[0] + j - 1]),
  }));
}

function spreadRows(
  model: GrowthMixtureModel,
  mixture: GrowthMixture,
  r: number,
  { dispersion, effects }: Record<string, Placed>,
): Row[] {
  const { response } = mixture.blocks[r];
  const { scale } = response;
  const residual: Row = {
    parameter: 'residual sd',
    link: 'log',
    value: (values, c) => scale * exp(values[dispersion.at[c]] / 2),
  };
  return [...(isDiscrete(response) ? [] : [residual]), ...randomEffectRows(model, mixture, effects, scale)];
}

const EFFECT_NAMES = ['intercept', 'slope', 'quadratic'];

/** The SDs of the random effects, with time counted from the origin, and then their correlations. */
function randomEffectRows(
  model: GrowthMixtureModel,
  mixture: GrowthMixture,
  effects: Placed,
  scale: number,
): Row[] {
  const q = effects.size > 0 ? effectCount(mixture) : 0;
  const powers = powerContrasts({ ...mixture, basis: { degree: 2, knots: [] } }, interceptTime(model));
  /** Those of effect j on q independent standard normals. */
  const loadings = (values: Float64Array, c: number, j: number) =>
    effectLoadings(inClass(effects, values, c), q, powers[j]);
  const length = (row: Float64Array) => Math.sqrt(dot(row, row));
  const sds = range(q).map((j): Row => ({
    parameter: `${EFFECT_NAMES[j]} sd`,
    link: 'log',
    value: (values, c) => scale * length(loadings(values, c, j)),
  }));
  const correlations = range(q).flatMap((j) =>
    range(j).map((l): Row => ({
      parameter: j === 1 ? 'correlation' : `${EFFECT_NAMES[l]}-${EFFECT_NAMES[j]} correlation`,
      link: 'fisher',
      value(values, c) {
        const [a, b] = [loadings(values, c, l), loadings(values, c, j)];
        return Math.max(-1, Math.min(1, dot(a, b) / length(a) / length(b))) || 0;
      },
    })),
  );
  return [...sds, ...correlations];
}

/** `ofShares` has, by class, any further variance of its share. */
export function growthParameters(
  cohort: Cohort,
  model: GrowthMixtureModel,
  { k, mixture, estimates: { values } }: GrowthFit,
  variance: Variance | undefined,
  ofShares: number[] = [],
): GrowthParameter[] {
  const { blocks } = layoutOf(mixture);
  const positions = () => [...values.keys()];
  const described = (column: string | null, { parameter, term, ...quantity }: Row): GrowthParameter => ({
    column,
    parameter,
    term: term ?? null,
    ...estimateQuantity({ ...quantity, positions }, k, values, variance),
  });
  const shares = estimateQuantity(
    shareQuantity(cohort, mixture),
    k,
    values,
    variance,
    (c) => ofShares[c] ?? 0,
  );
  return [
    { column: null, parameter: 'share', term: null, ...shares },
    ...blocks.flatMap((block, r) =>
      [
        ...curveRows(model, mixture, r, block),
        ...linkRows(model, r, block),
        ...spreadRows(model, mixture, r, block),
      ].map((row) => described(model.responses[r].name, row)),
    ),
  ];
}
