// A fit as the result gives it: the largest class first, with each subject's class and each class's stability.
import { clusterSizes, rankBySize, renameColumns } from '../../data/labels.js';
import { pickValues } from '../../data/variable.js';
import type { EmSettings } from '../../mixture/fit.js';
import { carryOver, layoutOf } from '../../mixture/layout.js';
import { withEqualPriors } from '../../mixture/membership/logit.js';
import { resampledJaccards } from '../../mixture/stability.js';
import { evaluate } from '../../mixture/steps.js';
import type { Job } from '../../runtime/job.js';
import { pickDesign } from '../../statistics/design.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { winners } from '../../synthesize/vote.js';
import { measured } from '../../verdict/step-down.js';
import type { ClassFit } from './choice.js';
import type { PreparedTable } from './sample.js';

/** The rows that were fitted, in the order of their values and weights, so that a file's order changes no sample of them. */
export function sortedSubjects({ positions, weighting }: PreparedTable) {
  const { counts, weights } = weighting;
  // A counting sort by position leaves the comparison only the ties to settle.
  const next = new Int32Array(positions.length + 1);
  for (let row = 0; row < counts.length; row++) next[positions[row] + 1]++;
  for (let position = 1; position < next.length; position++) next[position] += next[position - 1];
  const order = new Array<number>(counts.length).fill(0);
  for (let row = 0; row < counts.length; row++) order[next[positions[row]]++] = row;
  order.sort((a, b) => positions[a] - positions[b] || weights[a] - weights[b]);
  return { order, counts: pickValues(counts, order), weights: pickValues(weights, order) };
}

/** From the posterior of the distinct rows to that of each row that was fitted, over the imputations if there are any. */
function posteriorByRow({ positions, rows }: PreparedTable, distinct: Float64Array, k: number): Float64Array {
  const versions = positions.length / rows.length;
  const sums = new Float64Array(rows.length * k);
  for (let at = 0; at < positions.length; at++) {
    const start = (at % rows.length) * k;
    for (let c = 0; c < k; c++) sums[start + c] += distinct[positions[at] * k + c];
  }
  return versions > 1 ? sums.map((sum) => sum / versions) : sums;
}

/** `distinctPosterior` is by row of the sample's `data`; `posterior` and `assigned` are by row that was fitted. */
export function orderClasses(sample: PreparedTable, found: ClassFit) {
  const { data, weights, weighting } = sample;
  const { mixture, k } = found;
  const unordered = evaluate(data, mixture, found.estimates.values).posterior;
  const rowSizes = () => clusterSizes(winners(posteriorByRow(sample, unordered, k), k), k);
  const ranks = rankBySize(found.labels, k, weights ? found.sizes : rowSizes());
  const sources = ranks.map((_, rank) => ranks.indexOf(rank));
  const values = carryOver(found.estimates.values, mixture, mixture, sources);
  const fit = { ...found, estimates: { values } };
  const distinctPosterior = renameColumns(unordered, ranks);
  const posterior = posteriorByRow(sample, distinctPosterior, k);
  const assigned = winners(posterior, k);
  const sizes = Array.from(sumsByGroup(weighting.counts, assigned, k));
  return { fit, distinctPosterior, posterior, assigned, sizes };
}

/** By row that was fitted: the class under which its clustered columns are likeliest, whatever `membership` says. */
export function labelsByIndicators(sample: PreparedTable, { mixture, estimates, k }: ClassFit): Int32Array {
  const values = withEqualPriors(layoutOf(mixture).membership, estimates.values);
  return winners(posteriorByRow(sample, evaluate(sample.data, mixture, values).posterior, k), k);
}

export async function measureSolution(
  job: Job,
  sample: PreparedTable,
  found: ClassFit,
  settings: EmSettings,
  bootstraps: number,
) {
  const { data, rows, positions, survey } = sample;
  const classes = orderClasses(sample, found);
  const { fit, assigned, sizes } = classes;
  const { order, ...counted } = sortedSubjects(sample);
  const subjects = {
    ...counted,
    design:
      survey &&
      pickDesign(
        survey.design,
        order.map((at) => rows[at]),
      ),
    labels: new Int32Array(order).map((at) => assigned[at]),
    rows: sample.versions.map((_, version) =>
      new Int32Array(order).map((at) => positions[version * rows.length + at]),
    ),
  };
  const jaccards = await resampledJaccards(job, { data, fit, subjects, settings }, bootstraps);
  return { ...classes, ...measured(sizes, jaccards), found };
}

export type Solution = Awaited<ReturnType<typeof measureSolution>>;
