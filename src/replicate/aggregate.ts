// What a result says of its cohort as a whole. `replicate` reads nothing else of it.
import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import type { Model } from '../methods/index.js';
import type { Method } from '../methods/method.js';
import type { Related } from '../outcome/relate.js';
import { type Preparation, noPreparation } from '../prepare/preparation.js';
import { readModel } from '../predict/read-model.js';
import type { Clustering } from '../result/clustering.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import { isRecord } from '../runtime/rules.js';
import { FORMAT } from '../runtime/version.js';
import { show } from '../runtime/words.js';
import * as is from '../saved-model/shapes.js';
import type { ClassVerdict } from '../verdict/classes.js';
import { type AllowList, allowed, fields } from './allow-list.js';
import { type OutcomeEffects, effectsOf } from './effects.js';
import { FEWEST_SUBJECTS, type RelatedColumn, relatedColumns } from './related-columns.js';
import { type MeanCurve, type RisksByTime, atRoundTimes, risksAt } from './round-times.js';

/** A clustered column. Lists run over the clusters, and hold null for one with under five values. */
export interface ColumnProfile {
  column: string;
  missing: number;
  levels: Value[] | null;
  /** Without the subjects, 0 stands for under five. */
  counts: number[];
  weightedCounts?: number[];
  means: (number | null)[] | null;
  sds: (number | null)[] | null;
  /** By level, then cluster. */
  shares: (number | null)[][] | null;
  /** Whether cells such as <0.1 count at their limit. In a result saved by 0.2.0 they count as missing. */
  atLimits?: true;
}

/** A result that holds no subject's id, row, label or value. */
export interface ResultWithoutSubjects extends Pick<
  Clustering,
  'k' | 'sizes' | 'weightedSizes' | 'converged' | 'variables' | 'preparation'
> {
  /** So that version 0.2.0 draws no report of it. Its `model` has a format of its own. */
  format: 2;
  withoutSubjects: true;
  /** That made the fit. */
  version: string;
  method: Model['method'];
  stability?: Clustering['stability'];
  structure?: { found: boolean | null; p: number | null } | null;
  verdict?: ClassVerdict | null;
  designEffect?: number | null;
  design?: { units: number; strata: number; df: number; inflation: number | null };
  /** The mean posterior probability of each class. Null without such probabilities. */
  classShares: number[] | null;
  profiles: ColumnProfile[];
  /** Of a method for visits, at round times. */
  curves: MeanCurve[];
  outcomes: OutcomeEffects[];
  /** How the columns of those regressions were coded. */
  related: RelatedColumn[];
  incidence: RisksByTime | null;
  /** With their codes, but without their words. */
  warnings: Warning[];
  settings: Record<string, unknown>;
  model: Model;
}

type Whole = Clustering &
  Partial<Related> & {
    posterior?: (number[] | null)[] | null;
    curves?: (Pick<MeanCurve, 'time' | 'fitted'> & Partial<MeanCurve>)[];
    model: { response?: string };
  };

const KEPT: AllowList = {
  ...fields('version method k sizes weightedSizes stability converged variables designEffect'),
  structure: fields('found p'),
  verdict: fields('kind littlePower inOrder traitBic classesBic'),
  design: fields('units strata df inflation'),
};
const PREPARATION: AllowList = {
  censored: true,
  missingCodes: fields('column codes'),
  skips: fields('column gate levels value'),
  fences: fields('column min max'),
};
const WORDS_LEFT_OUT = 'The words of this warning may name subjects, and are in the whole result.';

/** The method's options, but for starting labels and centers. */
function keptSettings({ options }: Method, settings: object): Record<string, unknown> {
  const holdsLabels = (value: unknown) => Array.isArray(value) && value.some(is.finite);
  const kept = Object.entries(settings).filter(
    ([name, value]) =>
      Object.hasOwn(options, name) &&
      options[name].rule.syntax !== undefined &&
      name !== 'centers' &&
      !(name === 'start' && holdsLabels(value)),
  );
  return structuredClone(Object.fromEntries(kept));
}

function profilesOf({ description, k }: Whole): ColumnProfile[] {
  return description.columns
    .filter(({ clustered }) => clustered)
    .map(({ column, missing, levels, beyondLimits, raw: { counts, weightedCounts, means, sds, shares } }) => {
      // A group past the k clusters is that of the rows that are all zero.
      const ofEnough = (values: (number | null)[]) =>
        values.map((value, c) => (c < k && counts[c] < FEWEST_SUBJECTS ? null : value));
      return {
        column,
        missing,
        ...(beyondLimits ? { atLimits: true as const } : {}),
        levels: levels && [...levels],
        counts: [...counts],
        ...(weightedCounts && { weightedCounts: [...weightedCounts] }),
        means: means && ofEnough(means),
        sds: sds && ofEnough(sds),
        shares: shares?.map(ofEnough) ?? null,
      };
    });
}

function classSharesOf({ posterior, sizes, samplingWeights, frequencies }: Whole): number[] | null {
  if (!posterior) return null;
  const weights = samplingWeights ?? frequencies;
  const totals = sizes.map(() => 0);
  posterior.forEach((row, at) => row?.forEach((chance, c) => (totals[c] += chance * (weights?.[at] ?? 1))));
  return totals.map((total) => total / sumOf(totals));
}

/** A model of one response lists a curve per cluster, and names neither. */
export function curvesOf(result: Clustering): MeanCurve[] {
  const { curves = [], model } = result as Whole;
  return curves.map(({ response = model.response ?? '', cluster, time, fitted }, at) => ({
    response,
    cluster: cluster ?? at,
    time,
    fitted,
  }));
}

function aggregate(result: Whole, method: Method, model: Model): ResultWithoutSubjects {
  const { survival, warnings, settings } = result;
  // A result saved by 0.1.0 has neither of these.
  const { version = '0.1.0', preparation }: Partial<Whole> = result;
  const curves = curvesOf(result);
  const outcomes = effectsOf(result);
  return {
    format: 2,
    withoutSubjects: true,
    ...(allowed({ ...result, version }, KEPT) as Pick<
      ResultWithoutSubjects,
      'version' | 'method' | 'k' | 'sizes' | 'converged' | 'variables'
    >),
    classShares: classSharesOf(result),
    profiles: profilesOf(result),
    curves: curves.length > 0 ? atRoundTimes(curves) : [],
    outcomes,
    related: relatedColumns(result, outcomes),
    // Under delayed entry each cohort's curves are of those without an event by a time of its own.
    incidence: survival && !survival.entry ? risksAt(survival, survival.riskTimes) : null,
    preparation: { ...noPreparation(), ...(allowed(preparation, PREPARATION) as Preparation | null) },
    warnings: warnings.map(({ code }) => ({ code, message: WORDS_LEFT_OUT })),
    settings: keptSettings(method, settings),
    model,
  };
}

const damaged = (fault: string, cause?: unknown) =>
  new LacunaError('invalid-model', `The result is damaged: ${fault}. Use an intact copy.`, { cause });

function checkAggregate(saved: ResultWithoutSubjects): ResultWithoutSubjects {
  const count = Array.isArray(saved.sizes) ? saved.sizes.length : 0;
  const byCluster = is.exactly(count, is.nullOr(is.finite));
  const tests: Partial<Record<keyof ResultWithoutSubjects, is.Test>> = {
    sizes: (sizes) => is.list(is.within(0))(sizes) && sumOf(saved.sizes) > 0,
    k: is.whole(Math.max(1, count - 1), count),
    weightedSizes: (sizes) => sizes === undefined || is.exactly(count, is.within(0))(sizes),
    classShares: is.nullOr(is.exactly(count, is.chance)),
    profiles: is.list(
      is.shaped({
        column: is.text,
        missing: is.chance,
        counts: is.exactly(count, is.within(0)),
        means: is.nullOr(byCluster),
        sds: is.nullOr(byCluster),
        shares: is.nullOr(is.list(byCluster)),
      }),
      0,
    ),
    curves: is.list(is.shaped({ time: is.list(is.finite, 0), fitted: is.list(is.finite, 0) }), 0),
    outcomes: is.list(is.shaped({ outcome: is.text, effects: is.list(isRecord, 0) }), 0),
    related: is.list(
      is.shaped({
        column: is.text,
        levels: is.nullOr(is.list(is.cell, 0)),
        means: byCluster,
        sds: byCluster,
        counts: byCluster,
        share: is.nullOr(is.chance),
      }),
      0,
    ),
    preparation: isRecord,
    settings: isRecord,
  };
  const faulty = Object.entries(tests).find(([name, test]) => !test(saved[name as keyof typeof tests]));
  if (faulty) throw damaged(`its field ${show(faulty[0])} has the wrong shape or values`);
  return saved;
}

/** Takes a method's result, with or without its subjects. The model is left as it is. */
export function readAggregate(saved: unknown): { method: Method; first: ResultWithoutSubjects } {
  if (!isRecord(saved) || !isRecord(saved.model))
    throw new LacunaError(
      'invalid-model',
      'This needs the result of a clustering method, with or without its subjects. A model alone lacks the shares, profiles and settings.',
    );
  if (Number(saved.format) > FORMAT)
    throw new LacunaError(
      'later-format',
      `This result has format ${show(saved.format)}. Upgrade Lacuna to read it.`,
    );
  const { method, model } = readModel(saved);
  if (saved.withoutSubjects === true)
    return { method, first: checkAggregate(saved as object as ResultWithoutSubjects) };
  try {
    return { method, first: checkAggregate(aggregate(saved as object as Whole, method, model)) };
  } catch (cause) {
    throw cause instanceof TypeError ? damaged(cause.message, cause) : cause;
  }
}
