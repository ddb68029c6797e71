import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { defaultFuzziness } from '../../cluster/fuzziness.js';
import { DEFAULT_STARTS, collapsedWarning, notConvergedWarning } from '../../cluster/fuzzy-c-means.js';
import { fuzzyPartition } from '../../cluster/fuzzy-fit.js';
import { clusterSizes } from '../../data/labels.js';
import { type Scaling, inOriginalUnits, toRowArrays } from '../../data/matrix.js';
import { meanOfArrays } from '../../data/moments.js';
import { loadTiles } from '../../data/tiles.js';
import type { Missingness } from '../../impute/missingness.js';
import type { IncompleteData } from '../../impute/supplied.js';
import type { Warning } from '../../runtime/errors.js';
import { Job } from '../../runtime/job.js';
import { withScope } from '../../runtime/memory.js';
import { counted, withCommas } from '../../runtime/words.js';
import { consensusOf } from '../../synthesize/consensus.js';
import { DEFAULT_REPLICATES } from '../../validate/stability.js';
import type { Clustering } from '../clustering.js';
import { Completed } from '../completed.js';
import { type KOption, atLimitWarning, eachK, hasMaximum, resolveRange } from '../k-range.js';
import { type ImputationSummary, perSubject, prepareStudy } from '../study.js';
import { type Choice, chooseK } from './choice.js';
import { type Candidate, type MivEvidence, type Search, gatherEvidence } from './evidence.js';
import { INDICES, type MiFuzzyOptions, type ValidationIndex, checkMiFuzzyOptions } from './options.js';
import { MODULARITY_ROWS, shapeTask } from './tasks.js';

export interface MiFuzzyModel {
  format: 1;
  method: 'miFuzzy';
  variables: string[];
  scaling: Scaling;
  /** In the data's units. */
  centers: number[][];
  fuzziness: number;
  /** Of the completed data after scaling, whose mean is 0. It tells what a new subject's gaps may hold. */
  covariance: number[][];
}

/** `certainty` is a subject's mean membership in their own cluster. */
export interface MiFuzzyResult extends Clustering {
  method: 'miFuzzy';
  selection: MivEvidence[];
  /** The k that each index would choose alone; null if it did not run or is nowhere defined. */
  choices: Record<ValidationIndex, number | null>;
  /** Per cluster, in the data's units: the mean over the imputations. */
  centers: number[][];
  fuzziness: number;
  /** Per subject and cluster, the mean over the imputations. Null for a subject left out. */
  memberships: (number[] | null)[];
  /** Per subject and cluster, the imputations that put them there. The label is the cluster with the most. */
  votes: (number[] | null)[];
  /** Per imputation, its own labels, aligned to `labels`. */
  imputationLabels: number[][];
  missingness: Missingness;
  imputation: ImputationSummary;
  model: MiFuzzyModel;
}

const WIDEST_SEARCH = 50;

/**
 * Fuzzy clustering of an incomplete table, with the number of clusters chosen by multiple-imputation-based
 * validation (Zhang, Fang and Wang 2016).
 *
 * @example
 * const { k, labels, certainty, reason } = await miFuzzy(rows, { id: 'patient', k: { min: 2, max: 8 } });
 */
export async function miFuzzy(data: IncompleteData, options?: MiFuzzyOptions): Promise<MiFuzzyResult> {
  const given = checkMiFuzzyOptions(options);
  const { select = 'combined', standardize = true } = given;
  const job = new Job(given);

  const study = await prepareStudy(data, given, job, ([{ values }]) =>
    defaultRange(given.k, values.length, values.length),
  );
  const completed = new Completed(study, standardize);
  const search = await planSearch(job, completed, given);
  const { candidates, choice } = await searchK(search, given.k, select);

  const { k } = choice;
  const { fuzziness } = search.settings;
  const { fits } = candidates[k - candidates[0].evidence.k];
  const consensus = consensusOf(fits, k, (index) =>
    withScope(
      (scope) =>
        fuzzyPartition(loadTiles(scope, completed.matrix(index)), fits[index].centers, fuzziness).memberships,
    ),
  );

  const memberships = toRowArrays(consensus.support, k);
  const variables = study.variables.map(({ name }) => name);
  const selection = candidates.map(({ evidence }) => evidence);
  const centers = () => inOriginalUnits(consensus.centers, completed.scaling);
  const range = { min: selection[0].k, max: selection[selection.length - 1].k };
  return {
    format: 1,
    method: 'miFuzzy',
    k,
    reason: choice.reason,
    choices: choice.choices,
    selection,
    sizes: clusterSizes(consensus.labels, k),
    variables,
    centers: centers(),
    fuzziness,
    ids: study.roles.ids,
    labels: perSubject(study, consensus.labels, -1),
    certainty: perSubject(
      study,
      memberships.map((row, index) => row[consensus.labels[index]]),
      null,
    ),
    memberships: perSubject(study, memberships, null),
    votes: perSubject(study, toRowArrays(consensus.votes, k), null),
    imputationLabels: consensus.labelings.map((labels) => perSubject(study, labels, -1)),
    missingness: study.missingness,
    imputation: study.imputation,
    setAside: study.roles.setAside,
    excluded: study.excluded,
    warnings: [...study.warnings, ...choice.warnings, ...fitWarnings(search, candidates, k)],
    settings: { ...study.settings, k: range, select, standardize, ...search.settings },
    model: {
      format: 1,
      method: 'miFuzzy',
      variables: [...variables],
      scaling: completed.scaling,
      centers: centers(),
      fuzziness,
      covariance: toRowArrays(meanOfArrays(search.covariances), completed.columns),
    },
  };
}

function defaultRange(k: KOption | undefined, rows: number, distinct: number) {
  return resolveRange(k, { min: 2, max: Math.min(10, Math.floor(Math.sqrt(rows / 2))) }, distinct);
}

/** Settles the defaults that depend on the data. One fuzziness serves all imputations and k. */
async function planSearch(job: Job, data: Completed, given: MiFuzzyOptions): Promise<Search> {
  const { count, rows, columns } = data;
  const shapes = await job.run({
    name: 'preparing',
    task: shapeTask,
    inputs: data.indices().map((index) => () => data.matrix(index)),
    operations: count * rows * columns * columns,
  });
  const covariances = shapes.map(({ covariance }) => covariance);
  const totalVariance = meanOfArrays(covariances).reduce(
    (sum, value, at) => (at % (columns + 1) === 0 ? sum + value : sum),
    0,
  );
  const settings = {
    indices: INDICES.filter((index) => given.indices?.includes(index) ?? true),
    fuzziness:
      given.fuzziness ??
      defaultFuzziness(shapes.reduce((sum, shape) => sum + shape.directionality, 0) / count),
    starts: given.starts ?? DEFAULT_STARTS,
    replicates: given.replicates ?? Math.ceil(DEFAULT_REPLICATES / count),
    gamma: given.gamma ?? 1 / (given.standardize === false ? totalVariance : columns),
    maxIterations: given.maxIterations ?? 1000,
    tolerance: given.tolerance ?? 1e-6,
    seed: job.seed,
  };
  return { job, data, covariances, settings };
}

/** Widens the range while the best k is the largest tried, unless the user set its end. */
async function searchK(search: Search, k: KOption | undefined, select: ValidationIndex | 'combined') {
  const { data } = search;
  const distinct = data.distinctRows(MOST_CLUSTERS);
  const widest = hasMaximum(k) ? 0 : Math.min(WIDEST_SEARCH, distinct, Math.floor(data.rows / 3));
  const candidates: Candidate[] = [];
  for (let range = defaultRange(k, data.rows, distinct); ;) {
    candidates.push(...(await gatherEvidence(search, eachK(range))));
    const choice: Choice = chooseK(
      candidates.map(({ evidence }) => evidence),
      select,
    );
    const atEnd = choice.structured && choice.k === range.max && choice.k < distinct;
    if (!atEnd || range.max >= widest) {
      if (atEnd && candidates.length > 1) choice.warnings.push(atLimitWarning(choice.k));
      return { candidates, choice };
    }
    range = { min: range.max + 1, max: Math.min(widest, Math.ceil(1.5 * range.max)) };
  }
}

function fitWarnings({ data, settings }: Search, candidates: Candidate[], k: number): Warning[] {
  const warnings: Warning[] = [];
  const { fits } = candidates[k - candidates[0].evidence.k];
  if (fits.some(({ collapsed }) => collapsed)) warnings.push(collapsedWarning(k, settings.fuzziness));
  if (fits.some(({ converged }) => !converged)) warnings.push(notConvergedWarning(settings.maxIterations));
  const skipped = candidates.reduce((sum, { evidence }) => sum + evidence.skippedReplicates, 0);
  if (skipped > 0) {
    const message = `In ${counted(skipped, 'stability replicate')} a sample had fewer distinct rows than clusters; these were skipped.`;
    warnings.push({ code: 'replicates-skipped', message });
  }
  if (data.rows > MODULARITY_ROWS && settings.indices.includes('modularity')) {
    const message = `Modularity was computed on a random sample of ${withCommas(MODULARITY_ROWS)} rows from each data set.`;
    warnings.push({ code: 'modularity-sampled', message });
  }
  return warnings;
}
