// The three nested models: equal classes with equal shares, with each group's own shares, and free classes.
import { munkres } from 'munkres';
import { pickValues } from '../../../data/variable.js';
import {
  type Dataset,
  type Item,
  mergeEqualRows,
  pickRows,
  weightedMoments,
} from '../../../mixture/dataset.js';
import { type EmSettings, type FitRequest, isSound, isUsable, resuming } from '../../../mixture/fit.js';
import { carryOver, layoutOf } from '../../../mixture/layout.js';
import { withShares } from '../../../mixture/membership/start.js';
import { range } from '../../../mixture/parameters.js';
import { type Sampling, samplingOf } from '../../../mixture/sampling.js';
import { fitAll } from '../../../mixture/search.js';
import { evaluate } from '../../../mixture/steps.js';
import type { Job } from '../../../runtime/job.js';
import { pickDesign } from '../../../statistics/design.js';
import type { ClassFit } from '../choice.js';
import type { ClassMixture } from '../mixture.js';
import type { PreparedTable } from '../sample.js';
import type { Groups } from './groups.js';

export const STAGE = 'comparing the groups';
const FINALISTS = 3;
// So that no class starts empty.
const aboveZero = (share: number) => Math.max(1e-6, share);

/** The subjects who have a group. */
export interface Grouped {
  /** Its `predictors` tell the later groups from the first. */
  data: Dataset<Item>;
  /** By group: its rows of `data`, and those as data of their own. */
  parts: { rows: number[]; data: Dataset<Item> }[];
  /** Undefined for a simple random sample. */
  sampling: Sampling | undefined;
}

export function groupedData(sample: PreparedTable, { members }: Groups): Grouped {
  const { weighting, survey } = sample;
  const subjects = members.flat();
  const groupOf = Float64Array.from(members.flatMap((some, g) => some.map(() => g)));
  const [counts, weights] = [weighting.counts, weighting.weights].map((all) => pickValues(all, subjects));
  const predictors = range(members.length - 1).map((later) => {
    const dummy = groupOf.map((g) => Number(g === later + 1));
    const { mean } = weightedMoments(dummy, weights);
    return dummy.map((value) => value - mean);
  });
  const own = pickRows(
    sample.data,
    subjects.map((at) => sample.positions[at]),
  );
  const { data, positions } = mergeEqualRows({ ...own, weights, predictors });
  const groupOfRow = new Int32Array(data.weights.length);
  positions.forEach((row, at) => (groupOfRow[row] = groupOf[at]));
  const parts = members.map((_, g) => {
    const rows = range(groupOfRow.length).filter((row) => groupOfRow[row] === g);
    return { rows, data: pickRows({ ...data, predictors: undefined }, rows) };
  });
  const design =
    survey &&
    pickDesign(
      survey.design,
      subjects.map((at) => sample.rows[at]),
    );
  const isComplex = design !== undefined || sample.weights?.option === 'samplingWeights';
  const sampling = isComplex
    ? samplingOf({ counts, weights }, [positions], data.weights.length, design)
    : undefined;
  return { data, parts, sampling };
}

/** The weighted mean of each class's probability, over some `rows` of the data. */
function meanShares({ weights }: Dataset, posterior: Float64Array, rows: number[]): number[] {
  const k = posterior.length / weights.length;
  return range(k).map((c) => {
    const chances = Float64Array.from(rows, (row) => posterior[row * k + c]);
    return weightedMoments(chances, pickValues(weights, rows)).mean;
  });
}

/** With its classes in the order in which they share most subjects with those of the `reference`. */
function matched(data: Dataset, fit: ClassFit, reference: ClassFit): ClassFit {
  const { k, mixture } = fit;
  const [own, theirs] = [fit, reference].map(
    (each) => evaluate(data, each.mixture, each.estimates.values).posterior,
  );
  const costs = range(k).map((a) =>
    range(k).map((c) =>
      data.weights.reduce((sum, weight, row) => sum - weight * own[row * k + c] * theirs[row * k + a], 0),
    ),
  );
  const sources = range(k);
  for (const [to, from] of munkres(costs)) sources[to] = from;
  return { ...fit, estimates: { values: carryOver(fit.estimates.values, mixture, mixture, sources) } };
}

/** Fits each request from its own starts and from fresh ones, whose best counts only if no class is a handful. */
async function fitBothWays(job: Job, requests: FitRequest<ClassMixture>[]): Promise<ClassFit[]> {
  const both = requests.flatMap((request) => [
    { ...request, settings: { ...request.settings, starts: 0 } },
    { ...request, from: [], finalists: FINALISTS },
  ]);
  const fits = await fitAll(job, STAGE, both);
  return requests.map((_, at) => {
    const [resumed, fresh] = fits.slice(2 * at);
    return isSound(fresh) && (resumed.estimates.collapsed || fresh.logLikelihood > resumed.logLikelihood)
      ? fresh
      : resumed;
  });
}

export interface Models {
  equal: ClassFit;
  shares: ClassFit;
  /** By group: its shares under that model, and its own classes, unless those collapsed or were not asked for. */
  groupShares: number[][];
  free: (ClassFit | undefined)[];
}

/** All have their classes matched to those of the `result`. `canBeFree` says which groups get classes of their own. */
export async function fitModels(
  job: Job,
  { data, parts }: Grouped,
  result: ClassFit,
  settings: EmSettings,
  canBeFree: boolean[],
): Promise<Models | undefined> {
  const { mixture } = result;
  const pooled = result.estimates.values;
  const allRows = range(data.weights.length);
  const logit =
    mixture.k > 1 ? { ...mixture, membership: { terms: parts.length - 1, incomplete: false } } : mixture;
  const start = withShares(
    result,
    logit,
    layoutOf(mixture).membership.share.at.map((at) => aboveZero(pooled[at])),
  );
  const [found] = await fitBothWays(job, [{ data, mixture: logit, settings, from: [start] }]);
  if (found.estimates.collapsed) return undefined;
  const shares = matched(data, found, result);
  const { posterior } = evaluate(data, logit, shares.estimates.values);
  // A model that misses its maximum distorts a test, so the other two also start from the middle one.
  const startsFor = (rows: number[]) => [
    pooled,
    withShares(shares, mixture, meanShares(data, posterior, rows).map(aboveZero)),
  ];
  const [equal] =
    mixture.k > 1
      ? await fitAll(job, STAGE, [{ ...resuming(data, result, settings), from: startsFor(allRows) }])
      : [shares];
  if (!isUsable(equal)) return undefined;
  const freed = parts.filter((_, g) => canBeFree[g]);
  const own = await fitBothWays(
    job,
    freed.map((part) => ({ data: part.data, mixture, settings, from: startsFor(part.rows) })),
  );
  const free = parts.map((part) => {
    const fit = own.find((_, at) => freed[at] === part);
    return fit && !fit.estimates.collapsed ? matched(part.data, fit, result) : undefined;
  });
  return { equal, shares, groupShares: parts.map(({ rows }) => meanShares(data, posterior, rows)), free };
}
