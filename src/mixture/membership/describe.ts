// What is reported of a membership model: the shares of the classes, and the odds ratios of its covariates.
import { sumOf } from '../../data/sum.js';
import type { Warning } from '../../runtime/errors.js';
import { listed, show } from '../../runtime/words.js';
import { dot } from '../../statistics/symmetric.js';
import type { Mixture } from '../block.js';
import {
  type Contrast,
  type Uncertainty,
  type WaldTest,
  estimateCoefficient,
  raised,
  waldTest,
} from '../coefficients.js';
import { type Covariate, type TermName, listTerms } from '../covariates.js';
import type { Dataset } from '../dataset.js';
import type { Variances } from '../inference.js';
import { type Quantity, storedAt } from '../intervals.js';
import { layoutOf } from '../layout.js';
import { SEPARATED } from '../logit/newton.js';
import { position, range } from '../parameters.js';
import { type Sampling, meanInfluence, meanVariance, sumContrasts } from '../sampling.js';
import { priorProbabilities } from './logit.js';

/** Each list has a value per class, against a reference class. Per unit of a number; the intervals hold 95%. */
export interface OddsRatios {
  oddsRatios: (number | null)[];
  lower: (number | null)[];
  upper: (number | null)[];
  pValues: (number | null)[];
  logOddsRatios: number[];
  /** Of the logs. Null for the reference, and for an odds ratio that is 0 or infinite. */
  standardErrors: (number | null)[];
}

export interface MembershipEffects {
  /** Against class 0, and in `against` with each class in turn as the reference. */
  terms: (TermName & OddsRatios & { against: OddsRatios[] })[];
  /** For each covariate: that it bears on no class, given the others. */
  tests: ({ covariate: string } & WaldTest)[];
}

function classPriors({ predictors = [] }: Dataset, mixture: Mixture, values: Float64Array): Float64Array[] {
  const priors = priorProbabilities(layoutOf(mixture).membership, values, predictors);
  return range(mixture.k).map((c) => predictors[0].map((_, row) => priors[row * mixture.k + c]));
}

/** The shares of the classes. With covariates they are the means of the subjects' prior probabilities. */
export function shareQuantity(data: Dataset, mixture: Mixture): Quantity {
  const { share, coefficient } = layoutOf(mixture).membership;
  const { weights, predictors } = data;
  if (!mixture.membership || !predictors) return storedAt(share.at, 'logit');
  const total = sumOf(weights);
  const terms = [weights.map(() => 1), ...predictors];
  const complete = weights.map((weight, row) => (Number.isNaN(predictors[0][row]) ? 0 : weight / total));
  const known = new WeakMap<Float64Array, Float64Array[]>();
  const priorsAt = (values: Float64Array) => {
    const priors = known.get(values) ?? classPriors(data, mixture, values);
    known.set(values, priors);
    return priors;
  };
  const slopes = (values: Float64Array, c: number): Contrast => {
    const priors = priorsAt(values);
    const byCoefficient = priors.flatMap((other, m) => {
      const changes = complete.map((weight, row) => weight * priors[c][row] * (Number(m === c) - other[row]));
      const slopeIn = (term: Float64Array) =>
        changes.reduce((sum, change, row) => sum + (change * term[row] || 0), 0);
      return terms.map((term, t): Contrast[number] => [position(coefficient, m, t), slopeIn(term)]);
    });
    return [...byCoefficient, [share.at[c], 1 - sumOf(complete)]];
  };
  return {
    value: (values, c) => Math.min(1, dot(weights, priorsAt(values)[c]) / total),
    positions: (c) => [share.at[c], ...range(coefficient.size * mixture.k).map((j) => coefficient.at[0] + j)],
    slopes,
    link: 'logit',
  };
}

/** By class, what a share's variance gains since the covariates were sampled too. */
export function covariateVariances(
  data: Dataset,
  mixture: Mixture,
  values: Float64Array,
  variances: Variances,
  sampling: Sampling | undefined,
): number[] {
  const { weights } = data;
  const quantity = shareQuantity(data, mixture);
  return classPriors(data, mixture, values).map((priors, c) => {
    const { sandwich } = variances;
    if (!sampling || !sandwich)
      return meanVariance({ squares: weights, subjects: sumOf(weights) }, weights, priors);
    const slopes = quantity.slopes?.(values, c) ?? [];
    const ofMean = meanInfluence(weights, priors);
    const contrasts = sumContrasts(
      sampling,
      variances.influence(slopes).map((each, row) => each + ofMean[row]),
    );
    return dot(contrasts, contrasts) - sandwich(slopes);
  });
}

export function describeMembership(
  covariates: Covariate[],
  mixture: Mixture,
  uncertainty: Uncertainty,
): { membership: MembershipEffects | null; warnings: Warning[] } {
  if (!mixture.membership) return { membership: null, warnings: [] };
  const { coefficient } = layoutOf(mixture).membership;
  const { values } = uncertainty;
  const classes = range(mixture.k);
  const all = listTerms(covariates).map(({ scale, ...name }, t) => {
    const at = classes.map((c) => position(coefficient, c, t + 1));
    const median = at.map((each) => values[each]).sort((a, b) => a - b)[mixture.k >> 1];
    const isFinite = at.map((each) => Math.abs(values[each] - median) <= SEPARATED);
    const contrast = (c: number, reference: number): Contrast => [
      [at[c], 1 / scale],
      [at[reference], -1 / scale],
    ];
    return { name, isFinite, contrast };
  });
  const terms = all.map(({ name, isFinite, contrast }) => {
    const against = classes.map((reference): OddsRatios => {
      const found = classes.map((c) =>
        estimateCoefficient(uncertainty, contrast(c, reference), isFinite[c] && isFinite[reference]),
      );
      return {
        oddsRatios: found.map(({ estimate }) => raised(estimate)),
        lower: found.map(({ lower }) => raised(lower)),
        upper: found.map(({ upper }) => raised(upper)),
        pValues: found.map(({ pValue }) => pValue),
        logOddsRatios: found.map(({ estimate }) => estimate),
        standardErrors: found.map(({ standardError }) => standardError),
      };
    });
    return { ...name, ...structuredClone(against[0]), against };
  });
  const tests = covariates.map(({ name: covariate }) => {
    const own = all.filter(({ name }) => name.covariate === covariate);
    const contrasts = own.flatMap(({ contrast }) => classes.slice(1).map((c) => contrast(c, 0)));
    return {
      covariate,
      ...waldTest(
        uncertainty,
        contrasts,
        own.every(({ isFinite }) => !isFinite.includes(false)),
      ),
    };
  });
  const separated = all.filter(({ isFinite }) => isFinite.includes(false)).map(({ name }) => show(name.term));
  const message = `In \`membership\`, ${listed(separated)} ${separated.length === 1 ? 'rules' : 'rule'} a class in or out, so some odds ratios are 0 or infinite: trust their direction, not their size. Merge rare levels, or leave the column out.`;
  return {
    membership: { terms, tests },
    warnings: separated.length > 0 ? [{ code: 'separation', message }] : [],
  };
}
