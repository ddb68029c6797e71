// How the first cohort coded the columns of its regressions, so that the second's can be held to that.
import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import { compareValues } from '../data/variable.js';
import type { OutcomeOptions } from '../outcome/options.js';
import type { Related } from '../outcome/relate.js';
import type { Survival } from '../outcome/survival-curves.js';
import type { Clustering } from '../result/clustering.js';
import type { Comparison } from '../synthesize/compare.js';
import type { OutcomeEffects } from './effects.js';

/** An outcome, a follow-up time, a treatment or a covariate. Lists run over the clusters. */
export interface RelatedColumn {
  column: string;
  levels: Value[] | null;
  /** Of two levels, the share of the second. Null for a cluster where that would give a small count away. */
  means: (number | null)[];
  sds: (number | null)[];
  /** The subjects with a value; null with the mean. */
  counts: (number | null)[];
  /** Of two levels, the share of the second in the whole cohort, to the nearest tenth. */
  share: number | null;
}

/** A figure that rests on fewer subjects says too much of each. */
export const FEWEST_SUBJECTS = 5;

/** The subjects by level, then cluster. */
export function levelCountsOf({ levelCounts, shares, counts }: Comparison): number[][] {
  return (
    levelCounts ??
    shares?.map((ofLevel) => ofLevel.map((share, c) => Math.round((share ?? 0) * counts[c]))) ??
    []
  );
}

/** Codes are described as numbers, but a model that took them as categories names them. */
function modelledLevels(
  column: string,
  outcomes: OutcomeEffects[],
  survival?: Survival | null,
): Value[] | null {
  // A result saved by 0.2.0 lists neither of these.
  const { censoring, competing = [] }: Partial<Survival> = survival ?? {};
  const ofStatus =
    survival?.status === column && censoring ? [survival.event, ...censoring, ...competing] : [];
  const ofEffects = outcomes.flatMap(({ outcome, referenceLevel, treatment, effects }) => {
    if (treatment?.column === column) return [treatment.control, ...effects.map(({ arm }) => arm)];
    return outcome === column ? [referenceLevel, ...effects.map(({ level }) => level)] : [];
  });
  const levels = [...new Set([...ofStatus, ...ofEffects])].filter((level) => level !== null);
  return levels.length > 0 ? levels.sort(compareValues) : null;
}

function byCluster(raw: Comparison): Omit<RelatedColumn, 'column' | 'levels'> {
  const { counts, weightedCounts: weights = counts } = raw;
  const cells = levelCountsOf(raw);
  const shares = raw.shares?.length === 2 ? raw.shares[1] : null;
  const isShown = (c: number) =>
    counts[c] >= FEWEST_SUBJECTS && cells.every((ofLevel) => ofLevel[c] >= FEWEST_SUBJECTS);
  const shown = (values: (number | null)[] | null) =>
    counts.map((_, c) => (values && isShown(c) ? values[c] : null));
  const share = shares && sumOf(shares.map((each, c) => (each ?? 0) * weights[c])) / sumOf(weights);
  return {
    means: shown(raw.means ?? shares),
    sds: shown(raw.sds),
    counts: shown(counts),
    share: share === null || Number.isNaN(share) ? null : Math.round(10 * share) / 10,
  };
}

export function relatedColumns(
  result: Clustering & Partial<Related>,
  outcomes: OutcomeEffects[],
): RelatedColumn[] {
  const { description, survival } = result;
  const { adjust = [] }: OutcomeOptions = outcomes.length > 0 ? result.settings : {};
  const modelled = outcomes.flatMap(({ outcome, treatment }) => [outcome, treatment?.column ?? outcome]);
  return [...new Set([...modelled, ...(survival ? [survival.time] : []), ...adjust])].flatMap((column) => {
    const described = description.columns.find((each) => each.column === column);
    // Times such as >8 are described as categories, which say nothing of their unit.
    if (!described || (described.levels && column === survival?.time)) return [];
    const cells = levelCountsOf(described.raw);
    // A covariate's rare level is in no estimate that is kept, so it stays behind.
    const kept = described.levels?.filter(
      (_, at) => modelled.includes(column) || sumOf(cells[at]) >= FEWEST_SUBJECTS,
    );
    return {
      column,
      levels: kept ?? modelledLevels(column, outcomes, survival),
      ...byCluster(described.raw),
    };
  });
}
