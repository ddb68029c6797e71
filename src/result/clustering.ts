import type { Id } from '../data/ids.js';
import { handfuls } from '../data/labels.js';
import type { SetAside } from '../data/roles.js';
import type { DesignSummary } from '../prepare/design.js';
import { copiesFor } from '../prepare/frequencies.js';
import type { Preparation } from '../prepare/preparation.js';
import type { Warning } from '../runtime/errors.js';
import { capitalized, counted, showAll } from '../runtime/words.js';
import type { StructureTest } from '../structure/assess.js';
import type { Description } from '../synthesize/describe.js';
import { nounOf } from './noun.js';

/** A subject that could not be clustered. */
export interface Excluded {
  id: Id;
  reason: string;
}

/** What every method returns. Plain data: it survives `JSON.stringify` and `postMessage` unchanged. */
export interface Clustering {
  /** That of its `model`. */
  format: 1 | 2;
  /** Of Lacuna. A result saved by 0.1.0 has none. */
  version: string;
  method: string;
  k: number;
  /** One per subject, in input order. */
  ids: Id[];
  /** 0 to k − 1, largest cluster first; −1 if left out. */
  labels: number[];
  /** 0 to 1; null if left out. Each method says what it means there. */
  certainty: (number | null)[];
  /** Under frequency weights, the subjects that each of the `ids` stands for. */
  frequencies?: number[];
  /** Subjects per cluster. */
  sizes: number[];
  /** Under sampling weights: each cluster's weight, scaled so that they add up as the `sizes` do. */
  weightedSizes?: number[];
  /** Under sampling weights: that of each of the `ids`, with a mean of 1. */
  samplingWeights?: number[];
  /** Under `strata` or `psu`. */
  design?: DesignSummary & {
    /** The parameters' mean design effect, beyond that of the weights. Null without standard errors. */
    inflation: number | null;
  };
  /** Per cluster, its bootstrap Jaccard similarity; under 0.6 it is unstable. Null where it was not measured. */
  stability: (number | null)[];
  /** Whether there are groups at all. Null if that was not tested. */
  structure: StructureTest | null;
  /** The evidence for each k tried. */
  selection: ({ k: number } & Record<string, number | null>)[];
  /** Why this k, in words. */
  reason: string;
  /** False if the final fit, or one of them, stopped before it had settled. */
  converged: boolean;
  /** The columns that the final model uses. */
  variables: string[];
  /** Every column of the input by cluster. */
  description: Description;
  /** What the remedies did to the data. */
  preparation: Preparation;
  setAside: SetAside[];
  excluded: Excluded[];
  warnings: Warning[];
  /** Every option as resolved, seed included. Passing it back repeats the run. */
  settings: object;
  /** All that is needed to assign new subjects. It holds no subject's row or id. */
  model: { preparation?: Preparation };
}

/** All who were given, or those of them for whom `holds` is true. */
export function subjectCount(
  { ids, frequencies, samplingWeights }: Pick<Clustering, 'ids' | 'frequencies' | 'samplingWeights'>,
  holds: (subject: number) => boolean = () => true,
): number {
  const counts = (at: number) => samplingWeights?.[at] !== 0 && holds(at);
  return ids.reduce<number>((count, _, at) => count + (counts(at) ? (frequencies?.[at] ?? 1) : 0), 0);
}

/** For a figure: the positions of those with a label, repeated in proportion to any frequencies. */
export function labelledSubjects({ labels, frequencies }: Clustering): number[] {
  const all = frequencies ? copiesFor(Float64Array.from(frequencies), 1).rows : [...labels.keys()];
  return all.filter((subject) => labels[subject] >= 0);
}

/** A list for all `count` subjects, from the values of those at `positions`. */
export function spreadOver<Value, Absent>(
  count: number,
  positions: ArrayLike<number>,
  values: ArrayLike<Value>,
  absent: Absent,
): (Value | Absent)[] {
  const result = new Array<Value | Absent>(count).fill(absent);
  for (let at = 0; at < positions.length; at++) result[positions[at]] = values[at];
  return result;
}

/** The list of the subjects with these ids, of whom nothing usable is observed, and a warning if there are any. */
export function leftOut(
  ids: Id[],
  reason = 'nothing is observed',
): { excluded: Excluded[]; warnings: Warning[] } {
  const message = `For ${counted(ids.length, 'subject')} (${showAll(ids)}) ${reason}, so their label is -1.`;
  return {
    excluded: ids.map((id) => ({ id, reason })),
    warnings: ids.length > 0 ? [{ code: 'empty-rows', message }] : [],
  };
}

/** The same for all without a label: those whose frequency is 0, and the others for the `reason`. */
export function leftOutByFrequency(
  ids: Id[],
  labels: number[],
  frequencies: Float64Array | undefined,
  reason?: string,
): ReturnType<typeof leftOut> {
  const unlabelled = (isAbsent: boolean) =>
    ids.filter((_, at) => labels[at] < 0 && (frequencies?.[at] === 0) === isAbsent);
  const both = [leftOut(unlabelled(false), reason), leftOut(unlabelled(true), 'the frequency is 0')];
  return {
    excluded: both.flatMap(({ excluded }) => excluded),
    warnings: both.flatMap(({ warnings }) => warnings),
  };
}

/** The id column that a saved result was fitted with, if it says. */
export function fittedId(saved: unknown): string | undefined {
  const id = (saved as { settings?: { id?: unknown } } | undefined)?.settings?.id;
  return typeof id === 'string' ? id : undefined;
}

/** A name for each cluster. */
export function clusterNames(result: Clustering): string[] {
  const few = handfuls(result);
  const title = capitalized(nounOf(result).one);
  return result.sizes.map((_, c) => (few.includes(c) ? `Outliers ${c}` : `${title} ${c}`));
}

/** The names `given`, and the `usual` ones for any further clusters. Names past the last cluster are of no use, and no harm. */
export function namesFor(usual: string[], given: readonly string[] = []): string[] {
  return usual.map((name, c) => given[c] || name);
}
