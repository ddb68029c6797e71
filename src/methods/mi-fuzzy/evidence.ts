// Algorithm 1 of the paper: fit every imputation at every k, compute the indices, and pool them over imputations.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import type { Job } from '../../runtime/job.js';
import { type Agreement, type Resampling, batches, replicatesTask } from '../../validate/resampling.js';
import { meanAndSd } from '../../validate/spread.js';
import { REPLICATE_STARTS } from '../../validate/stability.js';
import type { Completed } from '../../imputed-clustering/completed.js';
import type { FitSettings } from './options.js';
import { type FuzzyPartition, fitTask, modularityTask, referenceTask } from './tasks.js';

/** The evidence for one k: means over the imputations, each `…Sd` their spread. Null where undefined or not run. */
export type MivEvidence = {
  k: number;
  /** MI-XB; lower is better. */
  xieBeni: number | null;
  xieBeniSd: number | null;
  /** MI-Q; higher is better. */
  modularity: number | null;
  modularitySd: number | null;
  /** MI-S-BS; higher is better. */
  bootstrap: number | null;
  bootstrapSd: number | null;
  /** The adjusted Rand index of the same pairs of fits. */
  bootstrapAdjustedRand: number | null;
  /** MI-S-CV; higher is better. */
  crossValidation: number | null;
  crossValidationSd: number | null;
  crossValidationAdjustedRand: number | null;
  /** The log of how many times lower the objective is than for a normal reference sample with the same covariance. */
  gap: number | null;
  /** How much `gap` varies by chance, from one such sample to the next. */
  gapSd: number | null;
  /** Log-likelihood per row that the clusters gain over one normal distribution, less the cost of naming them. */
  gain: number | null;
  partitionCoefficient: number | null;
  partitionEntropy: number | null;
  /** The share of imputations in which two centers coincide. */
  collapsed: number;
  /** Stability replicates in which a sample had fewer than k distinct rows. */
  skippedReplicates: number;
};

export interface Candidate {
  evidence: MivEvidence;
  /** Per imputation. */
  fits: FuzzyPartition[];
}

export interface EvidenceSearch {
  job: Job;
  data: Completed;
  /** Per imputation. */
  covariances: Float64Array[];
  settings: FitSettings;
}

const REFERENCE_DRAWS = 10;
// Multiply-adds per cell and cluster in a typical fit.
const FIT_OPERATIONS = 100;

const operationsFor = ({ data }: EvidenceSearch, ks: number[]) =>
  FIT_OPERATIONS * data.rows * data.columns * sumOf(ks);

export async function gatherEvidence(search: EvidenceSearch, ks: number[]): Promise<Candidate[]> {
  const fits = await fitAll(search, ks);
  const references = await fitReferences(search, ks);
  const modularity = await modularityOfAll(search, ks, fits);
  const bootstrap = await replicateAll(search, 'bootstrap', ks, fits);
  const crossValidation = await replicateAll(search, 'crossValidation', ks, fits);

  return ks.map((k, at) => {
    const atK = fits[at];
    const usable = (fit: FuzzyPartition) => k > 1 && !fit.collapsed;
    const xieBeni = meanAndSd(
      search.settings.indices.includes('xieBeni') ? atK.filter(usable).map((fit) => fit.xieBeni) : [],
    );
    const quality = meanAndSd(modularity.map((values, index) => (usable(atK[index]) ? values[at] : null)));
    const bs = poolReplicates(bootstrap[at]);
    const cv = poolReplicates(crossValidation[at]);
    const referenceObjectives = references.map((objectives) => objectives[at]);
    const evidence = {
      k,
      xieBeni: xieBeni.mean,
      xieBeniSd: xieBeni.sd,
      modularity: quality.mean,
      modularitySd: quality.sd,
      bootstrap: bs.mean,
      bootstrapSd: bs.sd,
      bootstrapAdjustedRand: bs.adjustedRand,
      crossValidation: cv.mean,
      crossValidationSd: cv.sd,
      crossValidationAdjustedRand: cv.adjustedRand,
      ...gapStatistic(k, atK, referenceObjectives),
      gain: meanAndSd(atK.map((fit) => fit.gain)).mean,
      partitionCoefficient: meanAndSd(atK.map((fit) => fit.partitionCoefficient)).mean,
      partitionEntropy: meanAndSd(atK.map((fit) => fit.partitionEntropy)).mean,
      collapsed: atK.filter((fit) => fit.collapsed).length / atK.length,
      skippedReplicates: bs.skipped + cv.skipped,
    };
    return { evidence, fits: atK };
  });
}

/** Takes each imputation's fit on to the rows of `search`. */
export async function extendFits(
  search: EvidenceSearch,
  { evidence, fits }: Candidate,
): Promise<FuzzyPartition[]> {
  return (await fitAll(search, [evidence.k], fits))[0];
}

/** By k, then imputation. */
async function fitAll(
  search: EvidenceSearch,
  ks: number[],
  from?: FuzzyPartition[],
): Promise<FuzzyPartition[][]> {
  const { job, data, covariances, settings } = search;
  const fits = await job.run({
    name: from ? 'clustering all rows' : 'clustering',
    task: fitTask,
    inputs: data.indices().flatMap((dataSet) =>
      ks.map((k) => () => ({
        matrix: data.matrix(dataSet),
        covariance: covariances[dataSet],
        k,
        dataSet,
        settings,
        from: from?.[dataSet].centers,
      })),
    ),
    operations: 2 * data.count * operationsFor(search, ks),
  });
  return ks.map((_, at) => data.indices().map((dataSet) => fits[dataSet * ks.length + at]));
}

/** By draw, then k. */
function fitReferences(search: EvidenceSearch, ks: number[]): Promise<number[][]> {
  const { job, data, covariances, settings } = search;
  const { rows, columns } = data;
  return job.run({
    name: 'comparing with no clusters',
    task: referenceTask,
    inputs: Array.from({ length: REFERENCE_DRAWS }, (_, draw) => () => {
      return { rows, columns, covariance: covariances[draw % data.count], ks, draw, settings };
    }),
    operations: REFERENCE_DRAWS * operationsFor(search, ks),
  });
}

/** Each reference sample is compared with the imputation whose covariance it has. */
function gapStatistic(
  k: number,
  fits: FuzzyPartition[],
  references: number[],
): Pick<MivEvidence, 'gap' | 'gapSd'> {
  // Rows that sit exactly on k points have objective 0, and no logarithm.
  const floored = (objective: number, reference: number) => log(Math.max(objective, 1e-12 * reference));
  if (k === 1 || references.includes(0)) return { gap: null, gapSd: null };
  const gaps = references.map(
    (reference, draw) => log(reference) - floored(fits[draw % fits.length].objective, reference),
  );
  const { mean, sd } = meanAndSd(gaps);
  return { gap: mean, gapSd: sd };
}

/** By imputation, then k. */
function modularityOfAll(
  { job, data, settings }: EvidenceSearch,
  ks: number[],
  fits: FuzzyPartition[][],
): Promise<(number | null)[][]> {
  const dataSets = settings.indices.includes('modularity') ? data.indices() : [];
  return job.run({
    name: 'modularity',
    task: modularityTask,
    inputs: dataSets.map((dataSet) => () => {
      const partitions = ks.map((k, at) => ({ k, labels: fits[at][dataSet].labels }));
      return { matrix: data.matrix(dataSet), partitions, dataSet, settings };
    }),
    operations: data.count * data.rows * data.rows * (data.columns + 20),
  });
}

/** By k, then imputation, then replicate. A collapsed fit earns no credit for stability, so it gets no replicates. */
async function replicateAll(
  search: EvidenceSearch,
  resampling: Resampling,
  ks: number[],
  fits: FuzzyPartition[][],
): Promise<(Agreement | null)[][][]> {
  const { job, data, settings } = search;
  const { fuzziness, seed, replicates } = settings;
  const shared = { resampling, fuzziness, seed, starts: Math.min(settings.starts, REPLICATE_STARTS) };
  const plan = (settings.indices.includes(resampling) ? data.indices() : []).flatMap((dataSet) =>
    ks.flatMap((k, at) =>
      k === 1 || fits[at][dataSet].collapsed
        ? []
        : batches(replicates).map((batch) => ({ ...batch, dataSet, k })),
    ),
  );
  const outputs = await job.run({
    name: resampling === 'bootstrap' ? 'bootstrap' : 'cross-validation',
    task: replicatesTask,
    inputs: plan.map((part) => () => ({ ...shared, ...part, matrix: data.matrix(part.dataSet) })),
    operations: data.count * replicates * operationsFor(search, ks),
  });
  const grouped = ks.map(() => data.indices().map((): (Agreement | null)[] => []));
  plan.forEach(({ k, dataSet }, index) => grouped[ks.indexOf(k)][dataSet].push(...outputs[index]));
  return grouped;
}

function poolReplicates(byImputation: (Agreement | null)[][]) {
  const pool = (field: keyof Agreement) =>
    meanAndSd(
      byImputation.map((replicates) => meanAndSd(replicates.map((each) => each && each[field])).mean),
    );
  return {
    ...pool('stability'),
    adjustedRand: pool('adjustedRand').mean,
    skipped: byImputation.flat().filter((each) => each === null).length,
  };
}
