// From the search's first choice to the solution that is reported, with its stability.
import { rankBySize, renameLabels } from '../../data/labels.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import { type EmSettings, isSound } from '../../mixture/fit.js';
import { carryOver } from '../../mixture/layout.js';
import { resampledJaccards } from '../../mixture/stability.js';
import type { Job } from '../../runtime/job.js';
import { pickDesign } from '../../statistics/design.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { converged, descentSentence, measured, stepDown } from '../../verdict/step-down.js';
import type { Resolved } from './options.js';
import type { PreparedCohort } from './sample.js';

/** With its largest class first. */
export function inOrder(fit: GrowthFit, weighted: boolean): GrowthFit {
  const ranks = rankBySize(fit.labels, fit.k, weighted ? fit.sizes : undefined);
  const sources = fit.sizes.map((_, rank) => ranks.indexOf(rank));
  const values = carryOver(fit.estimates.values, fit.mixture, fit.mixture, sources);
  return {
    ...fit,
    estimates: { ...fit.estimates, values },
    labels: renameLabels(fit.labels, ranks),
    sizes: sources.map((c) => fit.sizes[c]),
  };
}

export async function settleGrowth(
  job: Job,
  { cohort, positions, weights, survey, weighting: { counts } }: PreparedCohort,
  { fit: first, listed, reason }: { fit: GrowthFit; listed: GrowthFit[]; reason: string },
  settings: EmSettings,
  { select, bootstraps }: Resolved,
) {
  async function measure(found: GrowthFit) {
    const fit = inOrder(found, weights !== undefined);
    const { k, labels } = fit;
    const design = survey && pickDesign(survey.design, positions);
    const subjects = { labels, counts, weights: cohort.weights, rows: [labels.map((_, at) => at)], design };
    const jaccards = await resampledJaccards(job, { data: cohort, fit, subjects, settings }, bootstraps);
    return { fit, ...measured(Array.from(sumsByGroup(counts, labels, k)), jaccards) };
  }
  const below = listed.filter((fit) => select === 'groups' && fit.k > 1 && fit.k < first.k && isSound(fit));
  const descent = await stepDown(await measure(first), below.reverse(), async (fit) =>
    measure(await converged(job, cohort, fit, settings)),
  );
  const { fit, sizes, stability } = descent.solution;
  return {
    fit,
    sizes,
    stability,
    listed: listed.map((each) => (each.k === fit.k ? fit : each)),
    reason: `${reason} ${descentSentence(descent)}`.trimEnd(),
  };
}
