// Which columns differ between the groups: a Wald test for each, between the groups' own classes. All other columns are
// free there too, so that one which truly differs does not drag them in.
//
// A plain Wald test fails near a bound. So the fits have weak priors, and probabilities and counts are compared on
// Anscombe's (1948) scales, where their variance hardly depends on their size.
import { sumOf } from '../../../data/sum.js';
import type { Dataset, Item } from '../../../mixture/dataset.js';
import { type EmSettings, resuming } from '../../../mixture/fit.js';
import {
  MOST_PARAMETERS,
  type Slopes,
  type Variances,
  estimateVariances,
} from '../../../mixture/inference.js';
import type { Quantity } from '../../../mixture/intervals.js';
import { range } from '../../../mixture/parameters.js';
import { fitAll } from '../../../mixture/search.js';
import { evaluate } from '../../../mixture/steps.js';
import { log } from '../../../runtime/elementary.js';
import type { Job } from '../../../runtime/job.js';
import { relativeEigenvalues } from '../../../statistics/rao-scott.js';
import type { ClassFit } from '../choice.js';
import { type ModelledColumn, isNumber } from '../columns.js';
import { classQuantities } from '../quantities.js';
import type { PreparedTable } from '../sample.js';
import {
  type Complex,
  type Test,
  canHold,
  correctedTest,
  designEffects,
  simpleTest,
  withinGroup,
} from './design-effects.js';
import { type Grouped, STAGE } from './models.js';

const STEP = 1e-7;
// In the other models one column's spread moves those of the rest.
const OWN_SPREADS = ['EEI', 'VVI', 'EEE', 'VVV'];

/** A scale on which a parameter is compared, given the subjects behind it; and its variance there if classes were known. */
interface Scale {
  to(value: number, subjects: number): number;
  leastVariance(subjects: number): number;
}

/** By Euler's series, after two halvings of the angle, so that every engine gives the same bits. */
function arcsineOfRoot(share: number): number {
  const cosine = Math.sqrt((1 + Math.sqrt(1 - share)) / 2);
  const tangent = Math.sqrt(share) / (2 * cosine * (1 + cosine));
  return 4 * tangent * range(22).reduceRight((sum, n) => 1 / (2 * n + 1) - tangent * tangent * sum, 0);
}

const ANGULAR: Scale = {
  to: (chance, subjects) => arcsineOfRoot((chance * subjects + 3 / 8) / (subjects + 3 / 4)),
  leastVariance: (subjects) => 1 / (4 * subjects + 2),
};
const ROOT: Scale = {
  to: (mean, subjects) => Math.sqrt(Math.max(0, mean) + 3 / 8 / subjects),
  leastVariance: (subjects) => 1 / (4 * subjects),
};
const PLAIN: Scale = { to: (value) => value, leastVariance: () => 0 };
const LOG: Scale = { ...PLAIN, to: log };
const LOGIT: Scale = { ...PLAIN, to: (chance) => log(chance / (1 - chance)) };

interface Compared {
  quantity: Quantity;
  scale: Scale;
}

/** What is compared of one column in each class. Its commonest level follows from the others. */
function comparedOf(
  { name, kind }: ModelledColumn,
  all: ReturnType<typeof classQuantities>,
  { mixture, estimates }: ClassFit,
): Compared[] {
  const own = all.filter(({ column }) => column === name);
  const levels = own.filter(({ parameter }) => parameter === 'probability');
  const sizeOf = ({ quantity }: { quantity: Quantity }) =>
    sumOf(range(mixture.k).map((c) => quantity.value(estimates.values, c)));
  const rarer = levels.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(1);
  if (levels.length > 0) return rarer.map(({ quantity }) => ({ quantity, scale: ANGULAR }));
  const spread = kind === 'censored' || OWN_SPREADS.includes(mixture.covariance ?? '') ? LOG : undefined;
  const scales: Partial<Record<string, Scale>> = {
    mean: isNumber(kind) ? PLAIN : ROOT,
    sd: spread,
    scale: spread,
    dispersion: LOG,
    'extra zeros': LOGIT,
  };
  return own.flatMap(({ parameter, quantity }) => {
    const scale = scales[parameter];
    return scale ? { quantity, scale } : [];
  });
}

interface GroupFit {
  data: Dataset<Item>;
  values: Float64Array;
  posterior: Float64Array;
  variances: Variances;
}

/** One group's estimates for column j, each on its scale, with their slopes and covariances. */
function estimatesIn({ data, values, posterior, variances }: GroupFit, j: number, compared: Compared[]) {
  const k = posterior.length / data.weights.length;
  const item = data.indicators[j].values;
  const terms = range(k).flatMap((c) => {
    const seen = data.weights.reduce(
      (sum, weight, row) => sum + (Number.isNaN(item[row]) ? 0 : weight * posterior[row * k + c]),
      0,
    );
    const subjects = Math.max(1, seen);
    return compared.map(({ quantity, scale }) => {
      const beside = (at: number, step: number) =>
        scale.to(quantity.value(values.with(at, values[at] + step), c), subjects);
      const slopes: Slopes = quantity
        .positions(c)
        .map((at) => [at, (beside(at, STEP) - beside(at, -STEP)) / (2 * STEP)]);
      return {
        estimate: scale.to(quantity.value(values, c), subjects),
        slopes,
        least: scale.leastVariance(subjects),
      };
    });
  });
  const covariances = variances.model.joint(terms.map(({ slopes }) => slopes));
  terms.forEach(({ least }, at) => (covariances[at][at] = Math.max(least, covariances[at][at])));
  return { terms, covariances };
}

function testColumn(
  fits: GroupFit[],
  j: number,
  compared: Compared[],
  complex: Complex | undefined,
  kish: number,
): Test | null {
  const all = fits.map((fit) => estimatesIn(fit, j, compared));
  const [first] = all;
  // A dispersion or a share of extra zeros that lies on its bound in any group has no variance there.
  const usable = range(first.terms.length).filter((at) =>
    all.every(({ covariances }) => covariances[at][at] > 0),
  );
  const contrasts = range(fits.length)
    .slice(1)
    .flatMap((g) => usable.map((at) => ({ g, at })));
  if (contrasts.length === 0 || contrasts.length > MOST_PARAMETERS) return null;
  const differences = Float64Array.from(
    contrasts,
    ({ g, at }) => all[g].terms[at].estimate - first.terms[at].estimate,
  );
  const covariances = contrasts.map((a) =>
    Float64Array.from(
      contrasts,
      (b) => first.covariances[a.at][b.at] + (a.g === b.g ? all[a.g].covariances[a.at][b.at] : 0),
    ),
  );
  // The Wald statistic dᵀ·V⁻¹·d is the one eigenvalue of V⁻¹·d·dᵀ.
  const squares = Array.from(differences, (a) => differences.map((b) => a * b));
  const { sum: statistic, count: df } = relativeEigenvalues(covariances, squares);
  if (!complex) return simpleTest(statistic, df);
  if (!canHold(complex, contrasts.length)) return null;
  const influence = (g: number, at: number) =>
    withinGroup(complex, g, fits[g].variances.influence(all[g].terms[at].slopes));
  const ofFirst = first.terms.map((_, at) => influence(0, at));
  const influences = contrasts.map(({ g, at }) =>
    influence(g, at).map((value, row) => value - ofFirst[at][row]),
  );
  return correctedTest(statistic, df, designEffects(complex, influences), kish);
}

/** By column, without any correction for their number. Null where the data of some group do not identify its classes. */
export async function testColumns(
  job: Job,
  sample: PreparedTable,
  { parts, complex }: Grouped & { complex: Complex | undefined },
  { pooled, free, settings }: { pooled: ClassFit; free: ClassFit[]; settings: EmSettings },
): Promise<(Test | null)[]> {
  const { columns } = sample;
  const untested = columns.map(() => null);
  if (pooled.parameterCount > MOST_PARAMETERS) return untested;
  const mixture = { ...pooled.mixture, priors: true };
  const requests = free.map(({ estimates }, g) => resuming(parts[g].data, { mixture, estimates }, settings));
  const withPriors = pooled.mixture.priors ? free : await fitAll(job, STAGE, requests);
  const fits: GroupFit[] = [];
  for (const [g, fit] of withPriors.entries()) {
    const { data } = parts[g];
    const { values, collapsed } = fit.estimates;
    const variances = collapsed ? null : await estimateVariances(job, data, fit);
    if (!variances) return untested;
    fits.push({ data, values, variances, posterior: evaluate(data, mixture, values).posterior });
  }
  const quantities = classQuantities(sample, pooled.mixture);
  return columns.map((column, j) =>
    testColumn(fits, j, comparedOf(column, quantities, pooled), complex, sample.weighting.designEffect),
  );
}
