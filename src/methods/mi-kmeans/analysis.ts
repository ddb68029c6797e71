// Steps 2 to 6 of the paper, on any set of completed tables.
import { kMeansTask } from '../../cluster/k-means/k-means.js';
import { Lloyd } from '../../cluster/k-means/lloyd.js';
import { countDistinctRows, pickMatrixColumns } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import type { Job } from '../../runtime/job.js';
import { withScope } from '../../runtime/memory.js';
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

/** `stage` names the progress stages. */
export async function analyze(
  job: Job,
  data: Completed,
  { ks, rule, settings }: Plan,
  stage: (name: string) => string,
) {
  const { rows, columns, groups, count } = data;
  const searched = ks.filter((k) => k > 1);
  const pass = 20 * count * rows * columns * sumOf(ks);
  // One task for all k shares their linkage, if that leaves enough tasks.
  const batches = count >= MANY_DATA_SETS ? [searched] : searched.map((k) => [k]);
  const batched = await job.run({
    name: stage('searching'),
    task: searchTask,
    inputs: data.indices().flatMap((dataSet) =>
      batches.map((own) => () => ({
        matrix: data.selfScaled(dataSet),
        groups,
        ks: own,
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
  const carries = (each: Decision) =>
    data
      .indices()
      .every(
        (dataSet) =>
          countDistinctRows(pickMatrixColumns(data.matrix(dataSet), featuresOf(each)), each.k) >= each.k,
      );
  // The columns that most searches keep may have fewer distinct rows than any one search's had.
  const passedOver: number[] = [];
  let decision = decide(searches, ks, rule);
  while (passedOver.length < ks.length - 1 && !carries(decision)) {
    passedOver.push(decision.k);
    decision = decide(searches, ks, rule, passedOver);
  }

  const { k } = decision;
  const features = featuresOf(decision);
  const fits = await job.run({
    name: stage('clustering'),
    task: kMeansTask,
    inputs: data.indices().map((dataSet) => () => {
      return {
        matrix: pickMatrixColumns(data.matrix(dataSet), features),
        k,
        settings,
        seed: settings.seed,
        dataSet,
      };
    }),
    operations: 20 * settings.starts * count * rows * features.length * k,
  });
  return {
    searches,
    decision,
    features,
    converged: fits.every((fit) => fit.converged),
    passedOver,
    consensus: consensusWithoutEmpty(fits, k, (dataSet, centers) => ({
      labels: withScope((scope) =>
        new Lloyd(
          scope,
          pickMatrixColumns(data.matrix(dataSet), features),
          centers.length / features.length,
          settings,
        ).nearest(centers),
      ),
    })),
  };
}
