import { MOST_CLUSTERS, readCenters, resolveK } from '../../cluster/centers.js';
import { checkFitMemory } from '../../cluster/fit-memory.js';
import { defaultFuzziness, directionality } from '../../cluster/fuzziness.js';
import { collapsedWarning, notConvergedWarning } from '../../cluster/fuzzy-c-means.js';
import { fixedUnits, rescaled } from '../../data/encoding.js';
import { findColumn } from '../../data/find-column.js';
import { clusterSizes, rankBySize, renameColumns, renameLabels, renameRows } from '../../data/labels.js';
import {
  countDistinctRows,
  inOriginalUnits,
  pickMatrixRows,
  scalingOf,
  toRowArrays,
} from '../../data/matrix.js';
import { columnSettings, readCategories } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import { type Data, toTable } from '../../data/to-table.js';
import { backward, forward } from '../../data/transform.js';
import { keepRows, onScale } from '../../data/variable.js';
import { type Missingness, describeMissingness, observedRows } from '../../impute/missingness.js';
import { checkColumns } from '../../checks/role-checks.js';
import { byDistance } from '../../prepare/checks.js';
import { remedyOptions } from '../../prepare/options.js';
import { frozenFor } from '../../prepare/preparation.js';
import { prepare } from '../../prepare/prepare.js';
import { remedySettings } from '../../prepare/remedy.js';
import { type Clustering, leftOut, spreadOver } from '../../result/clustering.js';
import { Job } from '../../runtime/job.js';
import { checkOptions, withDefaults } from '../../runtime/options.js';
import { invalidOption } from '../../runtime/rules.js';
import { VERSION } from '../../runtime/version.js';
import { assessStructure } from '../../structure/assess.js';
import { describeTable } from '../../synthesize/describe.js';
import { winners } from '../../synthesize/vote.js';
import { clusterStability } from '../../validate/cluster-stability.js';
import { atLimitWarning, eachK, resolveRange, usualRange } from '../../cluster/k-range.js';
import { outcomeColumns, planOutcomes } from '../../outcome/plan.js';
import { type Related, relate } from '../../outcome/relate.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { categoriesWarning, emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import { type FuzzyEvidence, chooseK } from './choice.js';
import { type Classifier, classificationAccuracy, labelClusters, readClasses } from './classifier.js';
import type { IncompleteFuzzyModel } from './model.js';
import { type IncompleteFuzzyOptions, incompleteFuzzyOptions, readNorm, readWeights } from './options.js';
import { applyStrategy, withMeans } from './strategies.js';
import { incompleteRefitTask, incompleteTask, transformed, withoutEmptyTask } from './task.js';

/** `certainty` is a subject's membership in their own cluster. */
export interface IncompleteFuzzyResult extends Clustering, Related {
  method: 'incompleteFuzzy';
  selection: FuzzyEvidence[];
  /** What the centers' values stand for: here always the `variables`. */
  features: string[];
  /** Per cluster, in the data's units. */
  centers: number[][];
  fuzziness: number;
  /** Per subject and cluster. Null for a subject left out. */
  memberships: (number[] | null)[];
  iterations: number;
  /** With `classColumn`. `accuracy` is on the rows that labelled the clusters, so it flatters. */
  classifier: (Classifier & { accuracy: number }) | null;
  missingness: Missingness;
  model: IncompleteFuzzyModel;
}

/**
 * Fuzzy c-means that needs no imputation: in each iteration, each gap is repaired anew for each cluster, from that
 * cluster's spread and from how far the rest of the row lies (Sarkar and Leong).
 *
 * @example
 * const { labels, memberships } = await incompleteFuzzy(rows, { k: 3 });
 */
export async function incompleteFuzzy(
  data: Data,
  options?: IncompleteFuzzyOptions,
): Promise<IncompleteFuzzyResult> {
  const given = checkOptions(options, incompleteFuzzyOptions);
  const resolved = withDefaults(given, incompleteFuzzyOptions);
  const { strategy, select, starts, maxIterations, tolerance, bootstraps } = resolved;
  const norm = readNorm(given);
  const job = new Job(given);
  job.forecast.foresee([
    ['clustering', 95],
    ['finishing', 5],
    ...structureStages(resolved),
    ...stabilityStages(resolved, 1),
  ]);
  const source = readCategories(toTable(data), given);
  const classColumn = given.classColumn && findColumn(source.columns, given.classColumn, 'classColumn').name;
  const related = outcomeColumns(source, given, given.columns);
  const policy = {
    categories: 'never',
    reserved: [...related.all, ...(classColumn ? [classColumn] : [])],
    shapes: byDistance,
  } as const;
  const { table, roles, findings, preparation } = prepare(source, given, policy);
  const known = readClasses(table, classColumn);
  const outcomes = planOutcomes(table, related, given, { variables: roles.variables, imputes: false });
  const rows = observedRows(roles.variables);
  const variables = roles.variables.map((variable) => onScale(keepRows(variable, rows)));
  const weights = readWeights(variables, given, strategy);
  const d = variables.length;
  const scaling = scalingOf(
    variables.map(({ values }) => values),
    norm !== 'euclidean',
    fixedUnits(variables),
  );
  const start = given.centers && readCenters(rescaled(given.centers, roles.variables, forward), scaling);
  if (start?.includes(NaN))
    throw invalidOption('centers', 'at least 0 in the columns that have a `transform`', given.centers);
  const askedK = given.centers
    ? resolveK({ centers: given.centers, k: typeof given.k === 'number' ? given.k : undefined })
    : given.k;
  const { max } = resolveRange(askedK, usualRange(rows.length), rows.length);
  checkFitMemory({
    rows: rows.length,
    columns: d,
    k: max,
    copies: 10,
    ...(norm === 'mahalanobis' ? { squares: 10, perCluster: 3 } : { squares: 1 }),
  });

  const needsCovariance = norm === 'mahalanobis';
  const { matrix, moments, warnings } = await applyStrategy(
    job,
    variables,
    scaling,
    strategy,
    needsCovariance,
  );
  const filled = withMeans(matrix);
  const range = resolveRange(askedK, usualRange(rows.length), countDistinctRows(filled, MOST_CLUSTERS));
  const covariance = needsCovariance ? (moments?.covariance ?? null) : null;
  const fuzziness =
    given.fuzziness ??
    defaultFuzziness(
      directionality({ ...filled, values: transformed(filled.values, d, covariance, 'whitenRows') }),
    );
  const settings = {
    fuzziness,
    weights,
    partial: strategy === 'partial',
    covariance,
    starts,
    maxIterations,
    tolerance,
    seed: job.seed,
  };
  const ks = eachK(range);
  const fits = await job.run({
    name: 'clustering',
    task: incompleteTask,
    inputs: ks.map((k) => () => ({ matrix, k, start, settings })),
    operations: 1000 * matrix.values.length * sumOf(ks),
  });

  const selection = fits.map(
    ({ objective, xieBeni, partitionCoefficient, partitionEntropy, collapsed }, at) => ({
      k: ks[at],
      objective,
      xieBeni,
      partitionCoefficient,
      partitionEntropy,
      collapsed: Number(collapsed),
    }),
  );
  const { k: chosen, reason } = chooseK(selection, select);
  const fit = await job.runSingle(
    'finishing',
    withoutEmptyTask,
    { fit: fits[chosen - range.min], matrix, settings },
    0,
  );
  const k = fit.centers.length / d;
  const crisp = winners(fit.memberships, k);
  const ranks = rankBySize(crisp, k);
  const observedLabels = renameLabels(crisp, ranks);
  const sizes = clusterSizes(observedLabels, k);
  const structure = resolved.structure ? await assessStructure(job, findings) : null;
  const stability = await clusterStability(job, {
    labels: observedLabels,
    k,
    bootstraps,
    task: incompleteRefitTask,
    inputFor: (sample, replicate) => ({
      matrix: pickMatrixRows(matrix, sample),
      k,
      settings: { ...settings, seed: job.seed + 1 + replicate },
    }),
    operations: 500 * k * d,
  });
  const labels = spreadOver(table.rowCount, rows, observedLabels, -1);
  const observedMemberships = toRowArrays(renameColumns(fit.memberships, ranks), k);
  const memberships = spreadOver(table.rowCount, rows, observedMemberships, null);
  const names = variables.map(({ name }) => name);
  const transformedCenters = inOriginalUnits(renameRows(fit.centers, ranks), scaling);
  const centers = rescaled(transformedCenters, roles.variables, backward);
  const classifier = known ? labelClusters(known, memberships, k) : null;
  const { excluded, warnings: emptyWarnings } = leftOut(roles.ids.filter((_, row) => labels[row] < 0));
  const { id, columns, exclude } = columnSettings(roles, given);
  const result: Omit<IncompleteFuzzyResult, keyof Related> = {
    format: 1,
    version: VERSION,
    method: 'incompleteFuzzy',
    k,
    reason,
    selection,
    sizes,
    stability,
    structure,
    variables: names,
    features: [...names],
    centers,
    fuzziness,
    iterations: fit.iterations,
    converged: fit.converged,
    ids: roles.ids,
    labels,
    certainty: memberships.map((row, at) => row && row[labels[at]]),
    memberships,
    classifier:
      known && classifier
        ? { ...structuredClone(classifier), accuracy: classificationAccuracy(classifier, known, memberships) }
        : null,
    missingness: describeMissingness(roles.variables),
    description: describeTable(table, { labels, k, clustered: names, id }),
    preparation,
    setAside: roles.setAside,
    excluded,
    warnings: [
      ...roles.warnings,
      ...checkColumns(table, 'clustered', roles.variables),
      ...checkColumns(table, 'class', known ? [known] : []),
      ...emptyWarnings,
      ...warnings,
      ...verdictWarnings({ k, sizes, stability, structure }),
      ...categoriesWarning(variables),
      ...emptyClustersWarning(chosen, k),
      ...(ks.length > 1 && chosen === range.max ? [atLimitWarning(chosen)] : []),
      ...(fit.collapsed ? [collapsedWarning(k, fuzziness)] : []),
      ...(fit.converged ? [] : [notConvergedWarning(maxIterations)]),
    ],
    settings: {
      id,
      columns,
      exclude,
      ...remedySettings(preparation, given, remedyOptions),
      structure: resolved.structure,
      bootstraps,
      k: range,
      select,
      strategy,
      norm,
      fuzziness,
      starts,
      maxIterations,
      tolerance,
      seed: job.seed,
      weights: given.weights ? { ...given.weights } : null,
      centers: given.centers?.map((center) => Array.from(center, (value) => value + 0)) ?? null,
      classColumn: known?.name ?? null,
    },
    model: {
      format: 1,
      method: 'incompleteFuzzy',
      variables: [...names],
      ...frozenFor(preparation, names),
      strategy,
      norm,
      fuzziness,
      weights,
      scaling,
      centers: structuredClone(centers),
      spreads: toRowArrays(renameRows(fit.spreads, ranks), d),
      moments: moments && { mean: moments.mean, covariance: toRowArrays(moments.covariance, d) },
      classifier,
    },
  };
  return relate(job, outcomes, result);
}
