import type { Id } from '../data/ids.js';
import { handfuls } from '../data/labels.js';
import type { SetAside } from '../data/roles.js';
import type { Preparation } from '../prepare/preparation.js';
import type { Warning } from '../runtime/errors.js';
import { counted, showAll } from '../runtime/words.js';
import type { StructureTest } from '../structure/assess.js';
import type { Description } from '../synthesize/describe.js';

/** A subject that could not be clustered. */
export interface Excluded {
  id: Id;
  reason: string;
}

/** What every method returns. Plain data: it survives `JSON.stringify` and `postMessage` unchanged. */
export interface Clustering {
  format: 1;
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
  /** Subjects per cluster. */
  sizes: number[];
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

/** The id column that a saved result was fitted with, if it says. */
export function fittedId(saved: unknown): string | undefined {
  const id = (saved as { settings?: { id?: unknown } } | undefined)?.settings?.id;
  return typeof id === 'string' ? id : undefined;
}

/** A name for each cluster. */
export function clusterNames(result: Clustering): string[] {
  const few = handfuls(result);
  return result.sizes.map((_, c) => (few.includes(c) ? `Outliers ${c}` : `Cluster ${c}`));
}

/** The names `given`, and the `usual` ones for any further clusters. Names past the last cluster are of no use, and no harm. */
export function namesFor(usual: string[], given: readonly string[] = []): string[] {
  return usual.map((name, c) => given[c] || name);
}
