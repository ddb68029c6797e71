import { DEFAULT_MAXDF } from '../../cluster/spline/basis.js';
import { MOST_KNOTS } from '../../cluster/spline/knots.js';
import { type Curve, curveAt, panelSpan, withBand } from '../../cluster/trajectories/bands.js';
import { silhouettesOf } from '../../cluster/trajectories/losses.js';
import {
  type Panel,
  cappedBasisWarning,
  coarsened,
  pickSubjects,
  toPanel,
  visitCount,
} from '../../cluster/trajectories/panel.js';
import { type Exit, type Run, trajectoryRefitTask, trajectoryTask } from '../../cluster/trajectories/run.js';
import { clusterSizes, rankBySize, renameColumns, renameLabels } from '../../data/labels.js';
import { toRowArrays } from '../../data/matrix.js';
import { type Data, toTable } from '../../data/to-table.js';
import { cellOptions } from '../../prepare/options.js';
import { frozenFor } from '../../prepare/preparation.js';
import { remedySettings } from '../../prepare/remedy.js';
import { prepareVisits } from '../../prepare/visits.js';
import { type Clustering, leftOut, spreadOver } from '../../result/clustering.js';
import { CAPS } from '../../runtime/caps.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import { readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { gridOver } from '../../statistics/bins.js';
import { clusterStability } from '../../validate/cluster-stability.js';
import { atLimitWarning } from '../../cluster/k-range.js';
import { asVisits, withSchedule } from '../../longitudinal/schedule/as-visits.js';
import { describeSubjects } from '../../longitudinal/describe.js';
import { planSubjectOutcomes, lastVisitsOf } from '../../longitudinal/outcomes.js';
import { visitSummaries } from '../../longitudinal/visit-summaries.js';
import { firstAndLastTimes, plottedSpans } from '../../longitudinal/spans.js';
import { type Related, relate } from '../../outcome/relate.js';
import { stabilityStages } from '../../verdict/stages.js';
import { verdictWarnings } from '../../verdict/warnings.js';
import { chooseK } from './choice.js';
import { type Replicates, type TrajectoryEvidence, compareRuns, runEvidence, weighRuns } from './evidence.js';
import type { TrajectoriesModel } from './model.js';
import { type TrajectoriesOptions, trajectoriesOptions } from './options.js';
import { planRuns } from './plan.js';
import {
  VERDICT_BYTES,
  VERDICT_STAGES,
  judgeClusters,
  judgedCohort,
  similarCurvesWarning,
} from './verdict.js';

/** `certainty` is a subject's silhouette or, for a mixture, the probability of their cluster. */
export interface TrajectoriesResult extends Clustering, Related {
  method: 'clusterTrajectories';
  selection: TrajectoryEvidence[];
  curves: Curve[];
  /** Visits per cluster. */
  visits: number[];
  /** The residual sum of squares; for a mixture, weighted by the posterior probabilities. */
  deviance: number;
  logLikelihood: number;
  /** Per subject and cluster, in the response's unit or its square. Null for a subject left out. */
  loss: (number[] | null)[];
  silhouettes: (number | null)[];
  /** Per subject and cluster; null unless the mode is `'mixture'`. */
  posterior: (number[] | null)[] | null;
  iterations: number;
  /** The subjects that moved in the last iteration of k-means. */
  changes: number;
  /** Why the best run ended, and whether it dissolved a cluster. */
  exit: (Exit | 'dissolved')[];
  replicates: Replicates;
  model: TrajectoriesModel;
}

// A single run on more visits than this stays on the calling thread, since a worker would need a copy of them.
const FEW_VISITS = 20_000;
const LEFT_OUT = {
  empty: 'no visit has both a time and a response',
  shapeless: 'there is a response at one time only, which has no shape once it is centered',
};

/**
 * Clusters subjects seen at unequal times by the trajectory of one response: k-means whose centers are thin plate
 * splines, as in R's clustra. The data have a row per visit.
 *
 * @example
 * const { labels, curves } = await clusterTrajectories(visits, { k: 4, time: 'day', response: 'systolic' });
 */
export async function clusterTrajectories(
  data: Data,
  options?: TrajectoriesOptions,
): Promise<TrajectoriesResult> {
  const asked = readOptions(options, trajectoriesOptions);
  const long = asVisits(toTable(data), asked, trajectoriesOptions);
  const { given } = long;
  const { mode, loss, maxIterations, percentChanged, select, centerSubjects, sinceFirstVisit } = given;
  if (mode === 'mixture' && loss !== 'mean-squared') {
    throw new LacunaError(
      'invalid-option',
      'A mixture is fitted by its likelihood, so `loss` has no use with that `mode`. Leave it out.',
    );
  }
  const job = new Job(given);
  job.forecast.foresee([
    ['clustering', given.starts * 15],
    ['finishing', 5],
    ...stabilityStages(given, 1),
    ...(given.structure ? VERDICT_STAGES : []),
  ]);
  const settings = { mode, loss, maxIterations, percentChanged, seed: job.seed };

  const { table, subjects, series, visits, shapeless, preparation, warnings } = prepareVisits(
    long.table,
    given,
  );
  const outcomes = planSubjectOutcomes(table, subjects, given, [
    { name: series.names.response, values: series.responses },
  ]);
  const plan = planRuns(given, visits, subjects.ids.length);
  checkMemory(
    VERDICT_BYTES +
      20 * visits.times.length +
      32 * (plan.range.max + 3) * visits.subjects.length +
      8 * MOST_KNOTS * (14 * plan.maxdf + 16 * plan.range.max),
    'Lower `k`, or take a sample of the subjects.',
  );
  const runOperations = 300 * visits.times.length + 1e7;
  if (plan.runs.length > 1) job.startWorkers(plan.runs.length * runOperations);
  const judged = given.structure && judgedCohort(visits, job.seed);
  if (judged) job.noteSample('structure', judged.weights.length, visits.subjects.length);
  const panel = toPanel(visits, plan.maxdf);

  const coarse = plan.runs.some(({ start }) => typeof start === 'string') ? coarsened(panel) : undefined;
  const runAll = (planned: typeof plan.runs, inFull: boolean) =>
    job.run({
      name: inFull && plan.runs.length > 1 ? 'finishing' : 'clustering',
      task: trajectoryTask,
      inputs: planned.map((each) => () => ({
        ...each,
        panel,
        coarse,
        settings,
        purpose: inFull ? ('report' as const) : ('comparison' as const),
      })),
      operations: planned.length > 1 || visits.times.length < FEW_VISITS ? planned.length * runOperations : 0,
    });
  const runs = await runAll(plan.runs, plan.runs.length === 1);
  const replicates = compareRuns(plan.runs, runs, panel);
  const weighed = weighRuns(runs, replicates, panel);
  const compared = weighed.map(({ evidence }) => evidence);
  const choice = chooseK(compared, select);
  const { evidence: before, best } = weighed[choice.k - plan.range.min];
  // Repeating the best run is cheaper than keeping every run's matrices.
  const [run] = runs.length === 1 ? runs : await runAll([plan.runs[best]], true);
  const evidence = { ...before, ...runEvidence(run, panel) };
  const selection = compared.map((each) => (each === before ? evidence : each));

  const { ids } = subjects;
  const k = run.clusters.length;
  const ranks = rankBySize(new Int32Array(run.labels), k);
  const observedLabels = renameLabels(new Int32Array(run.labels), ranks);
  const clusters = run.clusters.map((_, rank) => run.clusters[ranks.indexOf(rank)]);
  const spread = <Value, Absent>(values: ArrayLike<Value>, absent: Absent) =>
    spreadOver(ids.length, visits.subjects, values, absent);
  const labels = spread(observedLabels, -1);
  const unit = loss === 'mean-squared' ? panel.scale * panel.scale : panel.scale;
  const losses = renameColumns(run.losses ?? new Float64Array(), ranks);
  for (let at = 0; at < losses.length; at++) losses[at] *= unit;
  const silhouettes = silhouettesOf(losses, k);
  const posterior = run.posterior && toRowArrays(renameColumns(run.posterior, ranks), k);
  const visitCounts = new Array<number>(k).fill(0);
  observedLabels.forEach((label, at) => (visitCounts[label] += visitCount(panel, at)));

  const sizes = clusterSizes(observedLabels, k);
  const stability = await clusterStability(job, {
    labels: observedLabels,
    k,
    bootstraps: given.bootstraps,
    mostRows: CAPS.trajectoryStability.rows * k,
    task: trajectoryRefitTask,
    inputFor(sample, replicate) {
      const picked = pickSubjects(panel, sample);
      return {
        panel: coarsened(picked) ?? picked,
        k,
        replicate,
        settings: { ...settings, percentChanged: Math.max(1, percentChanged) },
      };
    },
    operations: 2000 * k * plan.maxdf,
  });

  const { structure = null, warnings: doubts = [] } = judged
    ? await judgeClusters(job, judged, k, centerSubjects)
    : {};

  const { names } = series;
  const { description, setAside } = describeSubjects(
    table,
    subjects,
    Object.values(names),
    labels,
    k,
    'it is neither the time nor the response',
    outcomes.columns.all,
  );
  const spans = plottedSpans(firstAndLastTimes(visits, observedLabels, k), panelSpan(panel));
  const curves = clusters.map((cluster, c) =>
    withBand(curveAt(panel, cluster, gridOver(spans[c])), cluster.share),
  );
  const unlabelled = [...ids.keys()].filter((subject) => labels[subject] < 0);
  const reasonFor = (subject: number) => (shapeless.has(subject) ? LEFT_OUT.shapeless : LEFT_OUT.empty);
  const leftWarnings = grouped(unlabelled, reasonFor).flatMap(
    (alike) =>
      leftOut(
        alike.map((subject) => ids[subject]),
        reasonFor(alike[0]),
      ).warnings,
  );
  const result: Omit<TrajectoriesResult, keyof Related> = {
    format: 1,
    version: VERSION,
    method: 'clusterTrajectories',
    k,
    reason: choice.reason,
    selection,
    sizes,
    stability,
    structure,
    visits: visitCounts,
    variables: [names.time, names.response],
    curves,
    deviance: evidence.deviance,
    logLikelihood: evidence.logLikelihood,
    iterations: run.iterations,
    converged: run.exit !== 'max-iterations',
    changes: run.changes,
    exit: k < choice.k ? [run.exit, 'dissolved'] : [run.exit],
    ids,
    labels,
    certainty: spread(posterior?.map((row, at) => row[observedLabels[at]]) ?? silhouettes, null),
    silhouettes: spread(silhouettes, null),
    loss: spread(toRowArrays(losses, k), null),
    posterior: posterior ? spread(posterior, null) : null,
    replicates,
    description,
    preparation,
    setAside,
    excluded: unlabelled.map((subject) => ({ id: ids[subject], reason: reasonFor(subject) })),
    warnings: [
      ...warnings,
      ...leftWarnings,
      ...verdictWarnings({ k, sizes, stability, structure }),
      ...doubts,
      ...(structure?.found === false
        ? []
        : similarCurvesWarning(
            curves,
            visitCounts.map((count, c) => count / sizes[c]),
          )),
      ...cappedBasisWarning(panel, given.maxdf ?? DEFAULT_MAXDF),
      ...(selection.length > 1 && choice.k === plan.range.max ? [atLimitWarning(choice.k)] : []),
      ...runWarnings(run, choice.k, panel),
    ],
    settings: {
      id: subjects.column.name,
      ...names,
      dateOrder: given.dateOrder ?? null,
      centerSubjects,
      sinceFirstVisit,
      ...remedySettings(preparation, given, cellOptions),
      structure: given.structure,
      bootstraps: given.bootstraps,
      maxdf: plan.maxdf,
      select,
      ...plan.settings,
      ...settings,
    },
    model: {
      format: 1,
      method: 'clusterTrajectories',
      ...names,
      ...frozenFor(preparation, Object.values(names)),
      dates: series.dates,
      centerSubjects,
      sinceFirstVisit,
      mode,
      loss,
      knots: Array.from(panel.basis.knots, (knot) => knot + 0),
      clusters: clusters.map((cluster, rank) => ({
        values: Array.from(run.values[ranks.indexOf(rank)], (value) => panel.center + panel.scale * value),
        share: cluster.share,
        variance: panel.scale * panel.scale * cluster.variance,
      })),
    },
  };
  return relate(job, outcomes, withSchedule(result, long), {
    lastVisits: outcomes.time && lastVisitsOf([visits], visits.subjects, ids.length),
    predictive: {
      summarize: () => visitSummaries([{ ...visits, values: visits.responses }], visits.subjects, ids.length),
    },
  });
}

function runWarnings({ clusters, exit }: Run, k: number, { basis }: Panel): Warning[] {
  const dissolved =
    `Of ${k} clusters, ${k - clusters.length} had no more visits than the ${basis.size} that a curve needs, or no subject, and joined ` +
    'the others. Lower `k` or `maxdf`.';
  const changing = 'The clusters were still changing at the last iteration. Raise `maxIterations`.';
  return [
    ...(clusters.length < k ? [{ code: 'cluster-dissolved' as const, message: dissolved }] : []),
    ...(exit === 'max-iterations' ? [{ code: 'not-converged' as const, message: changing }] : []),
  ];
}
