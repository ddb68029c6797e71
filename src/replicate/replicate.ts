import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import { type Data, toTable } from '../data/to-table.js';
import { predict } from '../predict/predict.js';
import type { Clustering } from '../result/clustering.js';
import { nounOf } from '../result/noun.js';
import { invalidData } from '../runtime/errors.js';
import { Job } from '../runtime/job.js';
import { checkOptions, givenSettings } from '../runtime/options.js';
import { VERSION } from '../runtime/version.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { type ResultWithoutSubjects, curvesOf, readAggregate } from './aggregate.js';
import { checkCodingOptions } from './aligned-table.js';
import {
  type Cohort,
  checkOneTable,
  effectiveSubjects,
  headCounts,
  isIn,
  namesIn,
  readCohort,
} from './cohort.js';
import { type Feature, curveFeatures, pooled, tableFeatures } from './features.js';
import { fitAfresh } from './fresh-fit.js';
import {
  type Evidence,
  LEAST_EXPECTED,
  LEAST_FOUND,
  isMislabelled,
  judgeCluster,
  showsGroups,
} from './judge.js';
import { type Matching, matchClusters } from './match.js';
import { type ReplicateOptions, replicateOptions } from './options.js';
import { compareOutcomes } from './outcomes.js';
import type { ComparedProfile, NewClass, Replication } from './result.js';
import { firstEffectiveSubjects, firstShares, secondShares } from './shares.js';
import { curveShifts, shiftWarnings, tableShifts } from './shifts.js';
import { comparisonWarnings } from './warnings.js';
import { within } from './within.js';

/**
 * Whether each cluster of a result comes back in another cohort. That cohort is labelled by the saved model, and fitted
 * afresh by the saved settings with k chosen again. The result may be one without its subjects.
 *
 * @example
 * const { replicated, clusters, shifts } = await replicate(result, secondCohort);
 */
export async function replicate(
  result: Clustering | ResultWithoutSubjects,
  data: Data,
  options?: ReplicateOptions,
): Promise<Replication> {
  const checked = checkOptions(options, replicateOptions);
  const { method, first } = readAggregate(result);
  checkCodingOptions(first, checked);
  const job = new Job({ ...checked, onProgress: undefined });
  const source = toTable(data);
  checkOneTable(source);
  const given = {
    ...checked,
    seed: job.seed,
    id: checked.id ?? namesIn(first.settings.id).find(isIn(source)),
  };
  const { id, dateOrder, times, farValues } = given;
  const prediction = await predict(first.model, source, { id, dateOrder, times, farValues });
  const { labels } = prediction;
  const cohort = readCohort(source, method, first, given, labels);
  const { mass, remedied } = cohort;
  const subjects = { first: firstEffectiveSubjects(first), second: effectiveSubjects(cohort, labels) };
  const chance = Math.sqrt(1 / subjects.first + 1 / subjects.second);

  const ofTable = tableShifts(remedied, first, mass, headCounts(cohort), labels, chance);
  const { fresh, warnings: ofFit } =
    subjects.second >= LEAST_EXPECTED
      ? await fitAfresh(method, first, cohort, given, { labels, shifts: ofTable })
      : { fresh: undefined, warnings: [] };
  if (fresh && fresh.labels.length !== labels.length)
    throw invalidData(
      'The saved model and the fresh fit find different subjects in the second cohort. Check its ids.',
    );
  const curves = fresh ? curvesOf(fresh) : [];
  const freshSizes = fresh?.weightedSizes ?? fresh?.sizes ?? [];
  const features = [
    ...tableFeatures(
      remedied,
      first,
      mass,
      { labels, count: first.k },
      fresh && { labels: fresh.labels, count: fresh.k },
    ),
    ...curveFeatures(remedied, first, { curves, sizes: freshSizes }),
  ];
  const shifts = method.suits === 'visits' ? curveShifts(remedied, first, curves, features, chance) : ofTable;
  const matching =
    fresh &&
    matchClusters(features, { labels, count: first.k }, { labels: fresh.labels, count: fresh.k }, mass);

  const shares = { first: firstShares(first), second: secondShares(cohort, labels, first.sizes.length) };
  const evidence: Evidence = {
    first: shares.first.slice(0, first.k),
    second: shares.second.slice(0, first.k),
    subjects,
    hadGroups: showsGroups(first),
    hasGroups: fresh ? showsGroups(fresh) : null,
    noun: nounOf(method),
    matching,
    distorted: shifts
      .filter(({ causes }) => causes.some(({ distorts }) => distorts))
      .map(({ column }) => column),
  };
  const clusters = evidence.first.map((share, cluster) => {
    const { nearest = [], jaccard = null, drift = null } = matching?.matches[cluster] ?? {};
    return {
      cluster,
      ...judgeCluster(evidence, cluster),
      matched: nearest,
      jaccard,
      drift,
      first: share,
      second: shares.second[cluster],
    };
  });
  const mislabelled = clusters.filter(isMislabelled).map(({ cluster }) => cluster);
  const kept = [...shares.second.keys()].filter(
    (c) => shares.second[c].subjects >= LEAST_FOUND && first.sizes[c] > 0 && !mislabelled.includes(c),
  );
  const { warnings: ofOutcomes, ...outcomes } = await compareOutcomes(
    job,
    first,
    cohort,
    prediction,
    kept,
    given,
  );
  const isTrusted = evidence.hasGroups === true && evidence.distorted.length === 0;

  const replication: Replication = {
    format: 1,
    version: VERSION,
    method: 'replicate',
    fittedBy: method.name,
    hasClasses: method.hasClasses ?? false,
    replicated: clusters.map(({ replicated }) => replicated),
    clusters,
    newClasses: fresh && matching && isTrusted ? newClassesIn(fresh, matching, cohort) : [],
    first: {
      subjects: sumOf(first.sizes),
      weighted: first.weightedSizes !== undefined,
      hasGroups: evidence.hadGroups,
    },
    second: {
      subjects: sumOf(shares.second.map((share) => share.subjects)),
      weighted: cohort.weights?.option === 'samplingWeights',
      hasGroups: evidence.hasGroups,
    },
    fresh: fresh && matching ? describeFresh(fresh, matching) : null,
    profiles: features.map((feature) => compareProfile(feature, first.k, matching)),
    shifts,
    ...outcomes,
    setAside: fresh?.setAside ?? [],
    warnings: [],
    settings: givenSettings({ ...given, ...cohort.designNames }, replicateOptions),
  };
  const warnings = mergeWarnings([
    ...shiftWarnings(shifts),
    ...comparisonWarnings(replication, first, fresh),
    ...cohort.warnings,
    ...within("the saved model's prediction", prediction.warnings),
    ...ofFit,
    ...ofOutcomes,
  ]);
  return { ...replication, warnings };
}

function describeFresh(
  { k, sizes, reason, selection, structure, settings }: Clustering,
  { overlap }: Matching,
) {
  return { k, sizes, reason, selection, structure, settings, overlap };
}

function newClassesIn(fresh: Clustering, { unlike, overlap }: Matching, cohort: Cohort): NewClass[] {
  const shares = secondShares(cohort, fresh.labels, fresh.sizes.length);
  return unlike
    .filter((cluster) => shares[cluster].subjects >= LEAST_FOUND)
    .map((cluster) => ({
      cluster,
      ...shares[cluster],
      labelledAs: maxBy([...overlap.keys()], (c) => overlap[c][cluster]),
    }));
}

function compareProfile(feature: Feature, k: number, matching: Matching | undefined): ComparedProfile {
  const { column, level, time, scale, first, labelled, fresh } = feature;
  const matched = (c: number) => pooled(matching?.matches[c].nearest.map((f) => fresh[f]) ?? []);
  const means = (all: Feature['first']) => all.map((moments) => moments?.mean ?? null);
  const saved = first.slice(0, k);
  return {
    column,
    level,
    time,
    center: pooled(first)?.mean ?? null,
    scale,
    first: means(saved),
    second: means(labelled ?? saved.map((_, c) => matched(c))),
    fresh: means(fresh),
  };
}
