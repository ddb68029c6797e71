// The part of a result that the methods that impute share, the paper's steps 7 and 8 included.
import { featureNames } from '../data/encoding.js';
import { clusterSizes } from '../data/labels.js';
import { toRowArrays } from '../data/matrix.js';
import type { Missingness } from '../impute/missingness.js';
import type { ImputationSummary } from '../impute/summary.js';
import type { Clustering } from '../result/clustering.js';
import type { Warning } from '../runtime/errors.js';
import type { Stages } from '../runtime/forecast.js';
import type { Job } from '../runtime/job.js';
import { VERSION } from '../runtime/version.js';
import type { StructureTest } from '../structure/assess.js';
import type { Consensus } from '../synthesize/consensus.js';
import { describeTable } from '../synthesize/describe.js';
import { type Related, relate } from '../outcome/relate.js';
import { deltasOf } from '../outcome/sensitivity.js';
import { verdictWarnings } from '../verdict/warnings.js';
import type { CenterModel } from './center-model.js';
import { type Study, perSubject, shiftedStudy } from './study.js';

export interface ImputedClustering extends Clustering {
  /** What the centers' values stand for: a numeric column, or `column=level` for the share of a category. */
  features: string[];
  /** Per cluster, in the data's units: the mean over the imputations. */
  centers: number[][];
  /** Per subject and cluster, the imputations that put them there. The label is the cluster with the most. */
  votes: (number[] | null)[];
  /** Per imputation, its own labels, aligned to `labels`. */
  imputationLabels: number[][];
  missingness: Missingness;
  imputation: ImputationSummary;
}

interface Finding<Model extends CenterModel & { method: string }, Evidence> {
  method: Model['method'];
  reason: string;
  selection: Evidence[];
  consensus: Consensus;
  converged: boolean;
  structure: StructureTest | null;
  stability: (number | null)[];
  /** Per clustered row. */
  certainty: number[];
  warnings: Warning[];
  settings: object;
  model: Model;
}

export function assembleImputed<const Model extends CenterModel & { method: string }, Evidence>(
  study: Study,
  finding: Finding<Model, Evidence>,
) {
  const { method, reason, selection, consensus, converged, structure, stability, model } = finding;
  const k = model.centers.length;
  const sizes = clusterSizes(consensus.labels, k);
  const labels = perSubject(study, consensus.labels, -1);
  const imputationLabels = consensus.labelings.map((each) => perSubject(study, each, -1));
  const dropped = study.variables.filter(({ name }) => !model.variables.includes(name));
  const imputed =
    study.imputation.imputer === 'none'
      ? undefined
      : { labelings: consensus.labelings, completed: study.completed };
  return {
    format: 1 as const,
    version: VERSION,
    method,
    k,
    reason,
    selection,
    converged,
    sizes,
    stability,
    structure,
    variables: [...model.variables],
    features: model.variables.flatMap((name, j) =>
      featureNames({ name, levels: model.levels[j] ?? undefined }),
    ),
    centers: structuredClone(model.centers),
    ids: study.roles.ids,
    labels,
    certainty: perSubject(study, finding.certainty, null),
    votes: perSubject(study, toRowArrays(consensus.votes, k), null),
    imputationLabels,
    missingness: study.missingness,
    imputation: study.imputation,
    description: describeTable(study.table, {
      labels,
      k,
      clustered: model.variables,
      id: study.roles.idColumn,
      imputed,
    }),
    preparation: study.preparation,
    setAside: [
      ...study.roles.setAside,
      ...dropped.map(({ name }) => ({ column: name, reason: 'the search did not keep it' })),
    ],
    excluded: study.excluded,
    warnings: [
      ...study.warnings,
      ...verdictWarnings({ k, sizes, stability, structure }),
      ...finding.warnings,
    ],
    settings: { ...study.settings, ...finding.settings },
    model,
  };
}

/** Clusters a study, and relates the clusters to its outcomes. `cluster` takes options that replace the caller's; `stages` are those of doing it again. */
export async function concludeStudy<Result extends ImputedClustering>(
  job: Job,
  study: Study,
  stages: Stages,
  cluster: (study: Study, instead?: { k?: number; bootstraps: 0 }) => Promise<Result>,
): Promise<Result & Related> {
  const { shiftsClusters, given } = study.outcomes;
  if (shiftsClusters) job.forecast.foresee(deltasOf(given).flatMap(() => stages));
  return relate(job, study.outcomes, await cluster(study), {
    completed: study.completed,
    predictive: { isSupplied: study.imputation.imputer === 'supplied' },
    async recluster(shift, k) {
      const shifted = shiftedStudy(study, shift);
      const { labels, sizes, imputationLabels } = await cluster(shifted, { ...(k && { k }), bootstraps: 0 });
      return { labels, sizes, imputationLabels, completed: shifted.completed };
    },
  });
}
