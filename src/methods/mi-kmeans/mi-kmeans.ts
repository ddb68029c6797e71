import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { checkFitMemory } from '../../cluster/fit-memory.js';
import { lloydSettings, stillMovingWarning } from '../../cluster/k-means/k-means.js';
import { distinctValues, featureCount } from '../../data/encoding.js';
import { findColumn } from '../../data/find-column.js';
import { pickMatrixColumns, pickMatrixRows } from '../../data/matrix.js';
import { covarianceOf, meanOfArrays } from '../../data/moments.js';
import { type Variable, hasGaps } from '../../data/variable.js';
import { IMPUTER_STAGES } from '../../impute/imputer.js';
import type { IncompleteData } from '../../impute/supplied.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { Stages } from '../../runtime/forecast.js';
import { Job } from '../../runtime/job.js';
import { type WithDefaults, checkOptions, withDefaults } from '../../runtime/options.js';
import { counted, percent, rounded } from '../../runtime/words.js';
import { type Quartiles, quartiles } from '../../statistics/quantiles.js';
import { assessStructure } from '../../structure/assess.js';
import { cohenKappa } from '../../validate/agreement.js';
import { clusterStability } from '../../validate/cluster-stability.js';
import { atLimitWarning, eachK, onlyKReason, resolveRange } from '../../cluster/k-range.js';
import type { Related } from '../../outcome/relate.js';
import { centerModel } from '../../imputed-clustering/center-model.js';
import { Completed } from '../../imputed-clustering/completed.js';
import {
  type ImputedClustering,
  assembleImputed,
  concludeStudy,
} from '../../imputed-clustering/imputed-clustering.js';
import { type Study, prepareStudy } from '../../imputed-clustering/study.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { FOR_CATEGORIES, emptyClustersWarning } from '../../verdict/warnings.js';
import { type Plan, analyze } from './analysis.js';
import { type CompleteCases, analyzeCompleteCases } from './complete-cases.js';
import type { CritCFEvidence, Decision } from './decisions.js';
import type { MiKMeansModel } from './model.js';
import { DEFAULT_RANGE, LINKAGE_ROWS, type MiKMeansOptions, miKMeansOptions } from './options.js';
import { kMeansRefitTask } from './search.js';
import { type Sufficiency, assessSufficiency } from './sufficiency.js';

/** `certainty` is the share of imputations that put a subject in their cluster. */
export interface MiKMeansResult extends ImputedClustering, Related {
  method: 'miKMeans';
  selection: CritCFEvidence[];
  /** By imputation, then k as in `selection`: the best set of variables and its CritCF. */
  searches: ({ critCF: number; variables: string[] } | null)[][];
  /** Every variable, and the share of imputations that keep it at the chosen k; most frequent first. */
  variableFrequencies: { column: string; share: number }[];
  /** Per imputation, the agreement of its aligned labels with the vote. */
  kappas: number[];
  /** Per cluster, the distribution of its subjects' certainty: the paper's table 2. */
  assignment: (Quartiles | null)[];
  /** Null if there is only one data set. */
  sufficiency: Sufficiency | null;
  /** Null if not asked for, or if nothing is missing. */
  completeCases: CompleteCases | null;
  model: MiKMeansModel;
}

const SEARCH_STAGES: Stages = [
  ['searching', 100],
  ['clustering', 2],
];

/**
 * k-means on an incomplete table, with k and the variables chosen by CritCF in every imputation (Basagaña et al. 2013).
 *
 * @example
 * const { k, variables, labels, description } = await miKMeans(rows, { imputations: 100, outcome: 'died', adjust: ['age'] });
 */
export async function miKMeans(data: IncompleteData, options?: MiKMeansOptions): Promise<MiKMeansResult> {
  const given = checkOptions(options, miKMeansOptions);
  const resolved = withDefaults(given, miKMeansOptions);
  const { imputations } = resolved;
  const job = new Job(given);
  job.forecast.foresee([
    ...IMPUTER_STAGES,
    ...SEARCH_STAGES,
    ...structureStages(resolved),
    ...stabilityStages(resolved, 0.05),
  ]);

  const check = (variables: Variable[]) => planFor(variables, resolved, job, variables[0].values.length);
  const study = await prepareStudy(data, given, job, check, { imputer: 'chained', imputations });
  return concludeStudy(job, study, SEARCH_STAGES, (imputed, instead) =>
    cluster(job, imputed, {
      ...resolved,
      ...(instead && { ...instead, completeCases: false, structure: false }),
    }),
  );
}

async function cluster(
  job: Job,
  study: Study,
  resolved: WithDefaults<typeof miKMeansOptions>,
): Promise<Omit<MiKMeansResult, keyof Related>> {
  const { standardize, completeCases, bootstraps } = resolved;
  const completed = new Completed(study, standardize);
  const plan = planFor(study.variables, resolved, job, completed.distinctRows(MOST_CLUSTERS));
  const analysis = await analyze(job, completed, plan);
  const { searches, decision, features, consensus, converged, passedOver } = analysis;

  const { ks, rule, settings } = plan;
  const { selection, shares } = decision;
  const { k } = consensus;
  // All columns are tested: those that the search kept were chosen for looking clustered.
  const structure = resolved.structure ? await assessStructure(job, study.findings) : null;
  const stability = await clusterStability(job, {
    labels: consensus.labels,
    k,
    bootstraps,
    task: kMeansRefitTask,
    inputFor(rows, replicate) {
      const matrix = completed.matrix(Math.floor((replicate * completed.count) / bootstraps));
      return { matrix: pickMatrixColumns(pickMatrixRows(matrix, rows), features), k, replicate, settings };
    },
    operations: 200 * k * features.length,
  });
  const names = study.variables.map(({ name }) => name);
  const sufficiency = completed.count > 1 ? assessSufficiency(searches, ks, rule, decision, names) : null;
  const covariance = meanOfArrays(
    completed.indices().map((index) => covarianceOf(pickMatrixColumns(completed.matrix(index), features))),
  );
  const model = centerModel(study, completed, decision.variables, consensus.centers, covariance);
  const certainty = Array.from(consensus.labels, (label, row) => consensus.support[row * k + label]);
  const warnings: Warning[] = [
    ...(ks.length > 1 && k === ks[ks.length - 1] ? [atLimitWarning(k)] : []),
    ...emptyClustersWarning(decision.k, k),
    ...coarseVariablesWarning(study.variables, decision),
    ...(decision.fellBack ? [NO_COMMON_VARIABLES] : []),
    ...(sufficiency?.enough === false
      ? [{ code: 'few-imputations' as const, message: sufficiency.message }]
      : []),
    ...(converged ? [] : [stillMovingWarning()]),
  ];
  const keep = Array.isArray(rule.keep) ? rule.keep.map((j) => names[j]) : rule.keep;
  return {
    ...assembleImputed(study, {
      method: 'miKMeans',
      reason: reasonFor(decision, plan, completed.count, passedOver),
      structure,
      stability,
      selection,
      consensus,
      converged,
      certainty,
      warnings,
      settings: {
        k: { min: ks[0], max: ks[ks.length - 1] },
        standardize,
        select: rule.select,
        keep,
        completeCases,
        structure: resolved.structure,
        bootstraps,
        ...settings,
      },
      model: { ...model, method: 'miKMeans', distance: settings.distance },
    }),
    searches: searches.map((row) =>
      row.map((found) => found && { ...found, variables: found.variables.map((j) => names[j]) }),
    ),
    variableFrequencies: names
      .map((column, j) => ({ column, share: shares[j] }))
      .sort((a, b) => b.share - a.share),
    kappas: consensus.labelings.map((labels) => cohenKappa(labels, consensus.labels) + 0),
    assignment: Array.from({ length: k }, (_, c) =>
      quartiles(certainty.filter((__, row) => consensus.labels[row] === c)),
    ),
    sufficiency,
    completeCases:
      completeCases && study.variables.some(hasGaps)
        ? await analyzeCompleteCases(job, study, standardize, plan, consensus.labels)
        : null,
  };
}

const NO_COMMON_VARIABLES = {
  code: 'no-common-variables' as const,
  message:
    'No variable was kept as often as `keep` asks, so the most frequent were taken, as many as the median search kept.',
};

/** Clusters that are just the cells of a few categories have no spread, which CritCF cannot but favour. */
function coarseVariablesWarning(variables: Variable[], decision: Decision): Warning[] {
  const isCoarse = ({ values }: Variable) => distinctValues(values, decision.k) !== undefined;
  if (!decision.variables.every((j) => isCoarse(variables[j]))) return [];
  const remedy = variables.every(isCoarse)
    ? FOR_CATEGORIES
    : 'To cluster on the others, leave these out with `exclude`, or set `search` to "none".';
  const message = `Only variables with a few values each were kept, so the clusters are little more than their cross table. CritCF favours such variables. ${remedy}`;
  return [{ code: 'coarse-variables' as const, message }];
}

function planFor(
  variables: Variable[],
  given: WithDefaults<typeof miKMeansOptions>,
  job: Job,
  distinct: number,
): Plan {
  const { search, stopEarly, select, keep } = given;
  const maxVariables = Math.min(given.maxVariables ?? Infinity, variables.length);
  const rows = variables[0].values.length;
  // miclust starts from complete linkage, which is worth its N² only for one fit to few rows.
  const linkage = search !== 'forward' && rows <= LINKAGE_ROWS;
  const { start = linkage ? ['k-means++', 'complete-linkage'] : 'k-means++' } = given;
  const lloyd = lloydSettings({ ...given, start }, rows);
  if (search === 'none' && maxVariables < variables.length) {
    throw new LacunaError(
      'invalid-option',
      `\`maxVariables\` is ${maxVariables}, but \`search\` is "none", which keeps all ${variables.length}.`,
    );
  }
  const positions =
    typeof keep === 'object'
      ? [...new Set(keep.map((name) => variables.indexOf(findColumn(variables, name, 'keep'))))]
      : keep;
  const range = resolveRange(given.k, DEFAULT_RANGE, distinct);
  checkFitMemory({ rows, columns: featureCount(variables), k: range.max, copies: 4.5, squares: 1 });
  return {
    ks: eachK(range),
    rule: { select, keep: positions, variableCount: variables.length },
    settings: { ...lloyd, search, stopEarly, maxVariables, seed: job.seed },
  };
}

function reasonFor(
  { k, selection }: Decision,
  { ks, rule }: Plan,
  count: number,
  passedOver: number[],
): string {
  const { wins, critCF } = selection[ks.indexOf(k)];
  if (ks.length === 1) return onlyKReason(k);
  if (passedOver.length > 0)
    return `k = ${k} is the best by CritCF once k = ${passedOver.join(', ')} is passed over, for which the variables kept have too few distinct rows.`;
  if (rule.select === 'wins' && count > 1)
    return `k = ${k} has the highest CritCF in ${percent(wins)} of ${counted(count, 'imputation')}.`;
  return `k = ${k} has the highest ${count > 1 ? 'median ' : ''}CritCF, ${rounded(critCF ?? 0)}.`;
}
