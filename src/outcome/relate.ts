// The last step of every method: from its clusters to the outcome.
import { pickValues } from '../data/variable.js';
import { thinLevelsWarning } from '../prepare/thin-levels.js';
import type { Clustering } from '../result/clustering.js';
import { nounOf } from '../result/noun.js';
import type { Sampled } from '../runtime/caps.js';
import type { Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { show } from '../runtime/words.js';
import { clusterVariable } from '../synthesize/pool-regression.js';
import { followedUp, orWarning, regressCompeting, regressMembership, regressOutcome } from './analyses.js';
import { type Grouping, bchWeights } from './grouping.js';
import { overlapWarning } from './overlap.js';
import { type OutcomePlan, outcomeSettings, planFor } from './plan.js';
import {
  type PredictiveContext,
  type PredictiveValue,
  assessPredictiveValues,
} from './predictive/predictive-value.js';
import type { ClusterRegression } from './regression.js';
import { type Recluster, type Sensitivity, assessSensitivity } from './sensitivity.js';
import { type Survival, sparseStartWarning, survivalCurves } from './survival-curves.js';
import { type Treatment, imbalanceWarning, treatmentEffects } from './treatment/effects.js';

/** An analysis is null unless it was asked for. A result saved by an earlier release may lack these. */
export interface Related {
  /** The figures that rest on a sample of the subjects. */
  sampled: Sampled[];
  /** That of `survival`, else of the first `outcome`. */
  regression: ClusterRegression | null;
  /** Of `survival` and of each `outcome` on the cluster and `adjust`, pooled over any imputations. */
  regressions: ClusterRegression[];
  /** The effects of the `treatment` by cluster: on the outcome of `regression`, and on each. */
  treatment: Treatment | null;
  treatments: Treatment[];
  survival: Survival | null;
  /** Of the cluster on the `riskFactors`. */
  riskFactors: ClusterRegression | null;
  /** For the first outcome, and for each. */
  sensitivity: Sensitivity | null;
  sensitivities: Sensitivity[];
  /** For the outcome of `regression`. */
  predictiveValue: PredictiveValue | null;
  /** For each outcome. */
  predictiveValues: PredictiveValue[];
}

export interface Relating extends Pick<
  Grouping,
  'completed' | 'imputations' | 'weights' | 'frequencies' | 'design' | 'indicatorLabels'
> {
  /** Of a method that imputes. */
  recluster?: Recluster;
  /** For long data: when each subject's visits end, on a clock that starts with them. */
  lastVisits?: Float64Array;
  predictive?: PredictiveContext;
}

/** Their warnings are added. */
async function regressTreatment(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  warnings: Warning[],
): Promise<Treatment[]> {
  const { treatment } = plan;
  if (!treatment) return [];
  const treatments: Treatment[] = [];
  for (const outcome of plan.outcomes) {
    const what = `The treatment's effects on ${show(outcome.name)}`;
    const found = await orWarning(
      what,
      warnings,
      treatmentEffects(job, grouping, planFor(plan, outcome), treatment),
    );
    if (found) treatments.push(found);
  }
  warnings.push(...treatments.flatMap((each) => each.warnings));
  warnings.push(...(await imbalanceWarning(job, grouping, plan, treatment)));
  return treatments;
}

export async function relate<Result extends Clustering & Pick<Grouping, 'posterior' | 'imputationLabels'>>(
  job: Job,
  plan: OutcomePlan,
  result: Result,
  { recluster, lastVisits, predictive = {}, ...more }: Relating = {},
): Promise<Result & Related> {
  const { labels, posterior, imputationLabels } = result;
  // Only a group of rows that are all zero can be empty, and it comes last.
  const sizes = result.sizes.filter((size) => size > 0);
  const noun = nounOf(result);
  const grouping = {
    labels,
    sizes,
    noun,
    imputationLabels,
    posterior:
      sizes.length < result.sizes.length ? posterior?.map((row) => row?.slice(0, -1) ?? null) : posterior,
    ...more,
  };
  const { reference = 0 } = plan.given;
  const warnings: Warning[] = [];
  if (reference >= sizes.length)
    warnings.push({
      code: 'no-such-reference',
      message: `There is no ${noun.one} ${reference}, so the \`reference\` is ${noun.one} 0.`,
    });

  const terms = [...plan.adjust, ...plan.riskFactors];
  if (plan.outcomes.length > 0) terms.push(clusterVariable(labels, sizes.length));
  const labelled = labels.map((label, subject) => (label < 0 ? 0 : (more.weights?.[subject] ?? 1)));
  warnings.push(...thinLevelsWarning(terms, more.design, labelled));

  const followed = followedUp(grouping, plan);
  if (followed) warnings.push(...followed.warnings);
  if (followed && lastVisits)
    warnings.push(...overlapWarning(followed.lifetimes, pickValues(lastVisits, followed.subjects), plan));
  const { responses } = plan.columns;
  const regressions: ClusterRegression[] = [];
  for (const outcome of plan.outcomes) {
    const what = responses.length > 1 ? `The outcome ${show(outcome.name)}` : 'The outcome';
    const fitted = await orWarning(what, warnings, regressOutcome(job, grouping, planFor(plan, outcome)));
    if (fitted) regressions.push(fitted);
  }
  // If the first outcome fails, no other may pass for it.
  const isFirst = ({ outcome }: { outcome: string }) => outcome === responses[0];
  const regression = regressions.find(isFirst) ?? null;
  const treatments = await regressTreatment(job, grouping, plan, warnings);
  let survival: Survival | null = null;
  if (followed?.subjects.length) {
    const correction = regression?.correction === 'bch' ? bchWeights(grouping) : undefined;
    warnings.push(...sparseStartWarning(followed, grouping, plan));
    survival = {
      ...survivalCurves(followed, grouping, plan, Array.isArray(correction) ? correction : undefined),
      competingRegressions: await regressCompeting(job, grouping, plan, warnings),
    };
  }
  const riskFactors = await orWarning('The membership', warnings, regressMembership(job, grouping, plan));
  const predictiveValues = await assessPredictiveValues(job, grouping, plan, predictive, warnings);
  const sampled = [...job.sampled];
  const sensitivities =
    plan.shiftable.length > 0
      ? await assessSensitivity(job, grouping, plan, plan.shiftsClusters ? recluster : undefined)
      : [];
  return {
    ...result,
    sampled,
    regression,
    regressions,
    treatment: treatments.find(isFirst) ?? null,
    treatments,
    survival,
    riskFactors,
    sensitivity: sensitivities.at(0) ?? null,
    sensitivities,
    predictiveValue: predictiveValues.find(({ outcome }) => outcome === responses[0]) ?? null,
    predictiveValues,
    warnings: mergeWarnings([
      ...result.warnings,
      ...plan.warnings,
      ...warnings,
      ...regressions.flatMap((each) => each.warnings),
      ...(riskFactors?.warnings ?? []),
    ]),
    settings: { ...result.settings, ...outcomeSettings(plan) },
  };
}
