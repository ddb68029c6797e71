import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { checkFitMemory } from '../../cluster/fit-memory.js';
import { defaultFuzziness } from '../../cluster/fuzziness.js';
import { collapsedWarning, notConvergedWarning } from '../../cluster/fuzzy-c-means.js';
import { fuzzyPartition } from '../../cluster/fuzzy-fit.js';
import { featureCount } from '../../data/encoding.js';
import { pickMatrixRows, toRowArrays } from '../../data/matrix.js';
import { covarianceOf, meanOfArrays } from '../../data/moments.js';
import { sumOf } from '../../data/sum.js';
import { IMPUTER_STAGES } from '../../impute/imputer.js';
import type { IncompleteData } from '../../impute/supplied.js';
import { CAPS } from '../../runtime/caps.js';
import type { Warning } from '../../runtime/errors.js';
import type { Stages } from '../../runtime/forecast.js';
import { Job } from '../../runtime/job.js';
import { type WithDefaults, withDefaults } from '../../runtime/options.js';
import { Random } from '../../runtime/random.js';
import { counted, withCommas } from '../../runtime/words.js';
import { diagonalOf } from '../../statistics/symmetric.js';
import { assessStructure } from '../../structure/assess.js';
import { consensusWithoutEmpty } from '../../synthesize/consensus.js';
import { clusterStability } from '../../validate/cluster-stability.js';
import { leastSeparation } from '../../validate/separation.js';
import { DEFAULT_REPLICATES } from '../../validate/stability.js';
import {
  type KOption,
  atLimitWarning,
  eachK,
  hasMaximum,
  resolveRange,
  usualRange,
} from '../../cluster/k-range.js';
import type { Related } from '../../outcome/relate.js';
import { centerModel } from '../../imputed-clustering/center-model.js';
import { Completed } from '../../imputed-clustering/completed.js';
import {
  type ImputedClustering,
  assembleImputed,
  concludeStudy,
} from '../../imputed-clustering/imputed-clustering.js';
import { type Study, perSubject, prepareStudy } from '../../imputed-clustering/study.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { categoriesWarning, emptyClustersWarning } from '../../verdict/warnings.js';
import { type Choice, chooseK, qualitySentence } from './choice.js';
import {
  type Candidate,
  type MivEvidence,
  type EvidenceSearch,
  extendFits,
  gatherEvidence,
} from './evidence.js';
import type { MiFuzzyModel } from './model.js';
import {
  INDICES,
  type MiFuzzyOptions,
  type ValidationIndex,
  checkMiFuzzyOptions,
  miFuzzyOptions,
} from './options.js';
import { type FuzzyPartition, MODULARITY_ROWS, refitTask, momentsTask } from './tasks.js';

/** `certainty` is a subject's mean membership in their own cluster. */
export interface MiFuzzyResult extends ImputedClustering, Related {
  method: 'miFuzzy';
  selection: MivEvidence[];
  /** The k that each index would choose alone; null if it did not run or is nowhere defined. */
  choices: Record<ValidationIndex, number | null>;
  fuzziness: number;
  /** Per subject and cluster, the mean over the imputations. Null for a subject left out. */
  memberships: (number[] | null)[];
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
  const resolved = withDefaults(given, miFuzzyOptions);
  const job = new Job(given);
  job.forecast.foresee([...IMPUTER_STAGES, ...clusteringStages(resolved)]);

  const study = await prepareStudy(data, given, job, (variables) => {
    const rows = variables[0].values.length;
    const { max } = resolveRange(given.k, usualRange(rows), rows);
    checkFitMemory({ rows, columns: featureCount(variables), k: max, copies: 3, squares: 2 });
  });
  return concludeStudy(job, study, clusteringStages({ ...resolved, bootstraps: 0 }), (imputed, instead) =>
    cluster(job, imputed, { ...resolved, ...instead }),
  );
}

const clusteringStages = (given: WithDefaults<typeof miFuzzyOptions>): Stages => [
  ['preparing', 3],
  ...structureStages(given),
  ['clustering', 30],
  ['comparing with no clusters', 25],
  ['modularity', 12],
  ['bootstrap', 12],
  ['cross-validation', 8],
  ['clustering all rows', 10],
  ...stabilityStages(given, 0.3),
];

async function cluster(
  job: Job,
  study: Study,
  resolved: WithDefaults<typeof miFuzzyOptions>,
): Promise<Omit<MiFuzzyResult, keyof Related>> {
  const { select, standardize, bootstraps } = resolved;
  const completed = new Completed(study, standardize);
  const search = await planSearch(job, searchedRows(completed, resolved.searchRows, job.seed), resolved);
  const sampled = search.data !== completed;
  job.noteSample('fuzzySearch', search.data.rows, completed.rows);
  job.noteSample('gapStatistic', Math.min(search.data.rows, CAPS.gapStatistic.rows), completed.rows);
  if (search.settings.indices.includes('modularity'))
    job.noteSample('modularity', Math.min(search.data.rows, MODULARITY_ROWS), completed.rows);
  const structure = resolved.structure ? await assessStructure(job, study.findings) : null;
  const structured = structure?.found !== false;
  const { candidates, choice, atLimit } = await searchK(search, resolved.k, select, structured);

  const { fuzziness } = search.settings;
  const chosen = candidates[choice.k - candidates[0].evidence.k];
  const fits = sampled ? await extendFits({ ...search, data: completed }, chosen) : chosen.fits;
  const consensus = consensusWithoutEmpty(fits, choice.k, (index, centers) =>
    fuzzyPartition(completed.matrix(index), centers, fuzziness),
  );
  const { k, labels } = consensus;
  const stability = await clusterStability(job, {
    labels,
    k,
    bootstraps,
    task: refitTask,
    inputFor: (rows, replicate) => ({
      matrix: pickMatrixRows(completed.matrix(Math.floor((replicate * completed.count) / bootstraps)), rows),
      k,
      replicate,
      settings: search.settings,
    }),
    operations: 300 * k * completed.columns,
  });
  const separation =
    structured && k > 1 ? leastSeparation(completed.matrix(0), { k, labels: consensus.labelings[0] }) : null;

  const memberships = toRowArrays(consensus.support, k);
  const selection = candidates.map((each) => each.evidence);
  const range = { min: selection[0].k, max: selection[selection.length - 1].k };
  const model = centerModel(
    study,
    completed,
    [...study.variables.keys()],
    consensus.centers,
    sampled ? covarianceOf(completed.matrix(0)) : meanOfArrays(search.covariances),
  );
  return {
    ...assembleImputed(study, {
      method: 'miFuzzy',
      reason:
        choice.reason +
        (structured && k > 1 ? qualitySentence(chosen.evidence, separation) : '') +
        (sampled ? ` The indices are from ${withCommas(search.data.rows)} random rows.` : ''),
      structure,
      stability,
      selection,
      consensus,
      converged: fits.every(({ converged }) => converged),
      certainty: memberships.map((row, index) => row[consensus.labels[index]]),
      warnings: [
        ...(atLimit ? [atLimitWarning(choice.k)] : []),
        ...emptyClustersWarning(choice.k, k),
        ...categoriesWarning(study.variables),
        ...fitWarnings(search, candidates, fits, choice.k),
        ...sampledModularity(search, completed.rows),
      ],
      settings: {
        k: range,
        select,
        standardize,
        structure: resolved.structure,
        bootstraps,
        searchRows: resolved.searchRows,
        ...search.settings,
      },
      model: { ...model, method: 'miFuzzy', fuzziness },
    }),
    choices: choice.choices,
    fuzziness,
    memberships: perSubject(study, memberships, null),
  };
}

/** Settles the defaults that depend on the data. One fuzziness serves all imputations and k. */
async function planSearch(
  job: Job,
  data: Completed,
  given: WithDefaults<typeof miFuzzyOptions>,
): Promise<EvidenceSearch> {
  const { count, rows, columns } = data;
  const moments = await job.run({
    name: 'preparing',
    task: momentsTask,
    inputs: data.indices().map((index) => () => data.matrix(index)),
    operations: count * rows * columns * columns,
  });
  const covariances = moments.map(({ covariance }) => covariance);
  const totalVariance = sumOf(diagonalOf(meanOfArrays(covariances), columns));
  const settings = {
    indices: INDICES.filter((index) => given.indices?.includes(index) ?? true),
    fuzziness:
      given.fuzziness ?? defaultFuzziness(sumOf(moments.map(({ directionality }) => directionality)) / count),
    starts: given.starts,
    replicates: given.replicates ?? Math.ceil(DEFAULT_REPLICATES / count),
    gamma: given.gamma ?? 1 / (given.standardize ? columns : totalVariance),
    maxIterations: given.maxIterations,
    tolerance: given.tolerance,
    seed: job.seed,
  };
  return { job, data, covariances, settings };
}

/** A sample with few distinct rows could lack some that a k needs, so such data are searched whole. */
function searchedRows(data: Completed, most: number, seed: number): Completed {
  if (data.rows <= most) return data;
  const sample = data.sample(Int32Array.from(new Random(seed, 'search sample').subset(data.rows, most)));
  return sample.distinctRows(MOST_CLUSTERS) < MOST_CLUSTERS ? data : sample;
}

/** Widens the range while the best k is the largest tried, unless the user set its end. */
async function searchK(
  search: EvidenceSearch,
  k: KOption | undefined,
  select: ValidationIndex | 'combined',
  structured: boolean,
) {
  const { data } = search;
  const distinct = data.distinctRows(MOST_CLUSTERS);
  const widest = hasMaximum(k) ? 0 : Math.min(WIDEST_SEARCH, distinct, Math.floor(data.rows / 3));
  const candidates: Candidate[] = [];
  for (let range = resolveRange(k, usualRange(data.rows), distinct); ;) {
    candidates.push(...(await gatherEvidence(search, eachK(range))));
    const choice: Choice = chooseK(
      candidates.map(({ evidence }) => evidence),
      select,
      structured,
    );
    const atEnd = structured && choice.k === range.max && choice.k < distinct;
    if (!atEnd || range.max >= widest) return { candidates, choice, atLimit: atEnd && candidates.length > 1 };
    range = { min: range.max + 1, max: Math.min(widest, Math.ceil(1.5 * range.max)) };
  }
}

function fitWarnings(
  { settings }: EvidenceSearch,
  candidates: Candidate[],
  fits: FuzzyPartition[],
  k: number,
): Warning[] {
  const warnings: Warning[] = [];
  if (fits.some(({ collapsed }) => collapsed)) warnings.push(collapsedWarning(k, settings.fuzziness));
  if (fits.some(({ converged }) => !converged)) warnings.push(notConvergedWarning(settings.maxIterations));
  const skipped = candidates.reduce((sum, { evidence }) => sum + evidence.skippedReplicates, 0);
  if (skipped > 0) {
    const message = `In ${counted(skipped, 'stability replicate')} a sample had fewer distinct rows than clusters; these were skipped.`;
    warnings.push({ code: 'replicates-skipped', message });
  }
  return warnings;
}

function sampledModularity({ data, settings }: EvidenceSearch, rows: number): Warning[] {
  if (rows <= MODULARITY_ROWS || !settings.indices.includes('modularity')) return [];
  const message = `Modularity was computed on a random sample of ${withCommas(Math.min(data.rows, MODULARITY_ROWS))} rows from each data set.`;
  return [{ code: 'modularity-sampled', message }];
}
