// Each cluster's share of a cohort, with its interval.
import { sumOf } from '../data/sum.js';
import { independentSubjects, unitContrasts } from '../statistics/design.js';
import { critical95 } from '../statistics/distributions.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { dot } from '../statistics/symmetric.js';
import { wilsonInterval } from '../statistics/wilson.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import { type Cohort, effectiveSubjects, headCounts } from './cohort.js';

export interface Share {
  /** With this label. */
  subjects: number;
  /** Under any sampling weights, with Wilson's 95% interval at the effective number of subjects. */
  share: number;
  lower: number;
  upper: number;
}

function withInterval(subjects: number, share: number, effective: number, df?: number): Share {
  return { subjects, share, ...wilsonInterval(share, effective, critical95(df)) };
}

export const firstEffectiveSubjects = ({ sizes, designEffect }: ResultWithoutSubjects): number =>
  sumOf(sizes) / (designEffect ?? 1);

/** The sampling units are not saved, so the mean design effect of the fit's parameters stands for a share's own. */
export function firstShares(first: ResultWithoutSubjects): Share[] {
  const { sizes, weightedSizes = sizes, design } = first;
  const effective = firstEffectiveSubjects(first) / Math.max(1, design?.inflation ?? 1);
  return sizes.map((size, c) =>
    withInterval(size, weightedSizes[c] / sumOf(weightedSizes), effective, design?.df),
  );
}

/** In a survey the effective number is that of Korn and Graubard (1998), from the linearized variance of the share. */
export function secondShares(cohort: Cohort, labels: number[], count: number): Share[] {
  const { mass, weights, survey } = cohort;
  const totals = sumsByGroup(mass, labels, count);
  const total = sumOf(totals);
  const sizes = sumsByGroup(headCounts(cohort), labels, count);
  const isSurvey = survey !== undefined || weights?.option === 'samplingWeights';
  const usual = effectiveSubjects(cohort, labels);
  return Array.from(totals, (sum, c) => {
    const share = sum / total;
    if (!isSurvey) return withInterval(sizes[c], share, usual);
    const scores = mass.map((weight, at) =>
      labels[at] < 0 ? 0 : (weight * (Number(labels[at] === c) - share)) / total,
    );
    const contrasts = unitContrasts(survey?.design ?? independentSubjects(mass.length), scores);
    const variance = dot(contrasts, contrasts);
    const effective = variance > 0 && share > 0 && share < 1 ? (share * (1 - share)) / variance : usual;
    return withInterval(sizes[c], share, effective, survey?.summary.df);
  });
}
