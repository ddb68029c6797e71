// Steps 2 to 6 of the paper, on any set of completed tables.
import { kMeansTask } from '../../cluster/k-means/k-means.js';
import { pickMatrixColumns } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import type { Job } from '../../runtime/job.js';
import { consensusOf } from '../../synthesize/consensus.js';
import type { Completed } from '../study/completed.js';
import { type Rule, type Searches, decide } from './decisions.js';
import { type SearchSettings, searchTask } from './search.js';

export interface Plan {
  ks: number[];
  rule: Rule;
  settings: SearchSettings;
}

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
  const found = await job.run({
    name: stage('searching'),
    task: searchTask,
    inputs: data
      .indices()
      .flatMap((dataSet) =>
        searched.map((k) => () => ({ matrix: data.selfScaled(dataSet), groups, k, dataSet, settings })),
      ),
    operations:
      pass * (settings.search === 'none' ? settings.starts : settings.starts + (columns * columns) / 10),
  });
  const searches: Searches = data
    .indices()
    .map((dataSet) => ks.map((k) => (k > 1 ? found[dataSet * searched.length + searched.indexOf(k)] : null)));
  const decision = decide(searches, ks, rule);

  const { k } = decision;
  const features = decision.variables.flatMap((variable) => groups[variable]);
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
    consensus: consensusOf(fits, k),
  };
}
