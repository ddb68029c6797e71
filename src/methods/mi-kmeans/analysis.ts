// Steps 2 to 6 of the paper, on any set of completed tables.
import { kMeansTask } from '../../cluster/k-means/k-means.js';
import { nearestCenters } from '../../cluster/k-means/lloyd.js';
import { countDistinctRows, pickMatrixColumns } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import type { Job } from '../../runtime/job.js';
import { consensusWithoutEmpty } from '../../synthesize/consensus.js';
import type { Completed } from '../../imputed-clustering/completed.js';
import { type Decision, type Rule, type Searches, decide } from './decisions.js';
import { type SearchSettings, searchTask } from './search.js';

export interface Plan {
  ks: number[];
  rule: Rule;
  settings: SearchSettings;
}

const MANY_DATA_SETS = 16;

/** `suffix` ends the names of its progress stages. */
export async function analyze(job: Job, data: Completed, { ks, rule, settings }: Plan, suffix = '') {
  const { rows, columns, groups, count } = data;
  const searched = ks.filter((k) => k > 1);
  const pass = 20 * count * rows * columns * sumOf(ks);
  // All k of a data set go in one task, where they share a linkage tree, unless that would leave workers idle.
  const batches = count >= MANY_DATA_SETS ? [searched] : searched.map((k) => [k]);
  const batched = await job.run({
    name: `searching${suffix}`,
    task: searchTask,
    inputs: data.indices().flatMap((dataSet) =>
      batches.map((batch) => () => ({
        matrix: data.selfScaled(dataSet),
        groups,
        ks: batch,
        dataSet,
        settings,
      })),
    ),
    operations:
      pass * (settings.search === 'none' ? settings.starts : settings.starts + (columns * columns) / 10),
  });
  const found = batched.flat();
  const searches: Searches = data
    .indices()
    .map((dataSet) => ks.map((k) => (k > 1 ? found[dataSet * searched.length + searched.indexOf(k)] : null)));
  const featuresOf = ({ variables }: Decision) => variables.flatMap((variable) => groups[variable]);
  const keptColumns = (dataSet: number, kept: Decision) =>
    pickMatrixColumns(data.matrix(dataSet), featuresOf(kept));
  const hasEnoughRows = (each: Decision) =>
    data.indices().every((dataSet) => countDistinctRows(keptColumns(dataSet, each), each.k) >= each.k);
  // The columns that most searches keep may have fewer distinct rows than any one search's had.
  const passedOver: number[] = [];
  let decision = decide(searches, ks, rule);
  while (passedOver.length < ks.length - 1 && !hasEnoughRows(decision)) {
    passedOver.push(decision.k);
    decision = decide(searches, ks, rule, passedOver);
  }

  const { k } = decision;
  const { seed } = settings;
  const features = featuresOf(decision);
  const fits = await job.run({
    name: `clustering${suffix}`,
    task: kMeansTask,
    inputs: data
      .indices()
      .map((dataSet) => () => ({ matrix: keptColumns(dataSet, decision), k, settings, seed, dataSet })),
    operations: 20 * settings.starts * count * rows * features.length * k,
  });
  const consensus = consensusWithoutEmpty(fits, k, (dataSet, centers) => ({
    labels: nearestCenters(keptColumns(dataSet, decision), centers, settings.distance),
  }));
  const converged = fits.every((fit) => fit.converged);
  return { searches, decision, features, converged, passedOver, consensus };
}
