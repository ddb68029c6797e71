// One growth mixture, from many starts.
import { handfuls } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import type { Job } from '../../runtime/job.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { type EmSettings, type ClassesFit, classify, isUsable, limitsFor } from '../../mixture/class-fit.js';
import { startingPartitions } from '../../mixture/partitions.js';
import { replicateStarts, stepFrom } from '../../mixture/starts.js';
import { type Cohort, visitCount } from '../../mixture/trajectory/cohort.js';
import { type Design, type State, componentsOf, freePositions } from '../../mixture/trajectory/model.js';
import { growthEstimator } from './estimator.js';
import { courseViews } from '../../mixture/trajectory/features.js';
import { columnCount } from '../../mixture/trajectory/rows.js';

export interface GrowthFit extends ClassesFit<State> {
  design: Design;
}

export interface GrowthInput {
  cohort: Cohort;
  design: Design;
  /** Starts beside the `settings.starts` fresh ones: a class per subject, or the values of a fit. */
  from?: (Int32Array | Float64Array)[];
  /** How many of the starts are run to their end. Default: half of them. */
  finalists?: number;
  settings: EmSettings;
}

/** Log-likelihood per subject. Surplus classes creep upward for ever, by far less than a parameter costs. */
export const SEARCH_TOLERANCE = 1e-5;

/** In log-likelihood: the most that a round of EM may still gain in fits that are compared on very many subjects. */
export const SEARCH_GAIN = 0.5;

function freshPartitions({ cohort, design, settings: { starts, seed } }: GrowthInput): Int32Array[] {
  const { k } = design;
  const { length } = cohort.weights;
  if (starts === 0 || k === 1) return starts === 0 ? [] : [new Int32Array(length)];
  const random = new Random(seed, 'growth mixture starts', k);
  // Curves that cross where subjects are seen only briefly are found from a few subjects each, not by k-means.
  const seeded = Array.from({ length: Math.floor(starts / 3) }, (_, start) => {
    const labels = new Int32Array(length).fill(-1);
    random
      .permutation(length)
      .subarray(0, k * (start % 2 === 0 ? 5 : 20))
      .forEach((subject, at) => (labels[subject] = at % k));
    return labels;
  });
  return [
    ...startingPartitions(courseViews(cohort, design, starts > 1), k, starts - seeded.length, random),
    ...seeded,
  ];
}

export function fitGrowth(input: GrowthInput): GrowthFit {
  const { cohort, design, from = [], settings } = input;
  const starts = [...from, ...freshPartitions(input)];
  const { finalists = Math.ceil(starts.length / 2) } = input;
  return withScope((scope) => {
    const estimator = growthEstimator(scope, cohort, design);
    const blank = estimator.blank();
    const field = starts.map((start) =>
      start instanceof Int32Array
        ? stepFrom(estimator, blank, start)
        : stepFrom(estimator, { values: start }),
    );
    const fit = replicateStarts(
      estimator,
      field,
      finalists,
      limitsFor(cohort.weights, settings, settings.tolerance),
    );
    const possible = Number.isFinite(estimator.eStep(fit.estimates));
    return {
      ...fit,
      ...classify(estimator.posterior(), cohort.weights, design.k),
      mixture: { values: fit.estimates.values, collapsed: !possible || fit.estimates.collapsed },
      k: design.k,
      design,
      parameterCount: freePositions(design).length,
    };
  });
}

export const growthFitTask = { name: 'a growth mixture', run: fitGrowth };

/** A rough count of the multiply-adds of one step on all subjects. */
export function growthOperations(cohort: Cohort, design: Design): number {
  const m = columnCount(design);
  const normal = design.responses.every(({ family }) => family === 'normal');
  return (
    componentsOf(design).length *
    (normal ? cohort.weights.length * cohort.courses.length * (200 + 8 * m * m) : 30 * visitCount(cohort))
  );
}

/** Runs fits side by side, the last first, which should be the slowest. */
export async function fitAll(job: Job, name: string, inputs: GrowthInput[]): Promise<GrowthFit[]> {
  const fits = await job.run({
    name,
    task: growthFitTask,
    inputs: inputs.map((input) => () => input).reverse(),
    operations: sumOf(
      inputs.map(
        ({ cohort, design, from = [], settings }) =>
          20 * (from.length + settings.starts) * growthOperations(cohort, design),
      ),
    ),
  });
  return fits.reverse();
}

/** Runs fits on from where they ended, on a cohort that may be larger than the one that they have seen. */
export async function resumeAll(
  job: Job,
  name: string,
  cohort: Cohort,
  fits: GrowthFit[],
  settings: EmSettings,
): Promise<GrowthFit[]> {
  const inputs = fits.map(({ design, estimates: mixture }) => ({
    cohort,
    design,
    from: [mixture.values],
    settings: { ...settings, starts: 0 },
  }));
  return (await fitAll(job, name, inputs)).map((end, at) => {
    const { finished, reached, iterations } = fits[at];
    return { ...end, finished, reached, iterations: iterations + end.iterations };
  });
}

/** Those that stand for groups: none has collapsed, or has a class of a handful of subjects. */
export function soundFits(fits: readonly GrowthFit[]): GrowthFit[] {
  return fits.filter(
    (fit) => isUsable(fit) && handfuls({ k: fit.k, sizes: fit.sizes.toSorted((a, b) => b - a) }).length === 0,
  );
}
