// Delta adjustment: what becomes of the findings if the missing values lie above or below what was imputed.
import type { Job } from '../runtime/job.js';
import { bestRenaming } from '../synthesize/align.js';
import { adjustedRandIndex } from '../validate/agreement.js';
import { orWarning, regressOutcome } from './analyses.js';
import type { Shift } from './data-sets.js';
import type { Grouping } from './grouping.js';
import { DEFAULT_DELTAS } from './options.js';
import { type OutcomePlan, planFor } from './plan.js';
import type { ClusterTerm } from './regression.js';

export interface SensitivityRow {
  delta: number;
  /** The k that is chosen. */
  k: number;
  /** At the result's k: the adjusted Rand index with the labels at a delta of 0, and the share of them that change. */
  adjustedRand: number;
  moved: number;
  /** The clusters' terms in the outcome's regression. Empty if there is none, or it could not be fitted. */
  terms: ClusterTerm[];
}

/** The least shift in one direction at which a conclusion differs from that at 0. */
export interface Tip {
  delta: number;
  /** The cluster whose effect changes its sign or its significance at 5%; null for a change in k. */
  cluster: number | null;
}

export interface Sensitivity {
  columns: string[];
  /** The one whose terms it follows. */
  outcome: string | null;
  /** By delta, with 0 among them. */
  rows: SensitivityRow[];
  tips: Tip[];
  /** Whether the gaps were imputed only for this, so that the row at 0 differs a little from the result. */
  reimputed: boolean;
}

/** Clusters again with shifted imputations, at one k or choosing it. */
export type Recluster = (shift: Shift, k?: number) => Promise<Grouping>;

const givenLabels = ({ labels }: Grouping) => Int32Array.from(labels.filter((label) => label >= 0));

/** With its clusters numbered as those of `like`, as far as they can be. */
function aligned(grouping: Grouping, like: Grouping): Grouping {
  const { labels, sizes, imputationLabels, posterior } = grouping;
  const renamed = bestRenaming(givenLabels(grouping), givenLabels(like), sizes.length);
  const rename = (all: number[]) => all.map((label) => renamed[label] ?? -1);
  const reorder = (row: number[]) => row.map((_, c) => row[renamed.indexOf(c)]);
  return {
    ...grouping,
    labels: rename(labels),
    sizes: reorder(sizes),
    imputationLabels: imputationLabels?.map(rename),
    posterior: posterior?.map((row) => row && reorder(row)),
  };
}

function tippingPoints(rows: SensitivityRow[]): Tip[] {
  const start = rows.findIndex(({ delta }) => delta === 0);
  const conclusion = ({ k, terms }: SensitivityRow, cluster: number | null) => {
    const term = terms.find((each) => each.cluster === cluster);
    return cluster === null ? k : term && Number(term.lower > 0) - Number(term.upper < 0);
  };
  return [null, ...rows[start].terms.map(({ cluster }) => cluster)].flatMap((cluster) =>
    [rows.slice(0, start).reverse(), rows.slice(start + 1)].flatMap((side) => {
      const first = side.find((row) => conclusion(row, cluster) !== conclusion(rows[start], cluster));
      return first ? { delta: first.delta, cluster } : [];
    }),
  );
}

export function deltasOf({ deltas = DEFAULT_DELTAS }: OutcomePlan['given']): number[] {
  return [...new Set([0, ...deltas])].sort((a, b) => a - b);
}

/** One for each outcome, or one in all if there is none. */
export async function assessSensitivity(
  job: Job,
  main: Grouping,
  plan: OutcomePlan,
  recluster?: Recluster,
): Promise<Sensitivity[]> {
  const columns = plan.shiftable;
  const k = main.sizes.length;
  const found: { delta: number; chosen: number; labels: Int32Array; terms: ClusterTerm[][] }[] = [];
  const plans = plan.outcomes.length > 0 ? plan.outcomes.map((outcome) => planFor(plan, outcome)) : [plan];
  let reimputed = false;
  for (const delta of deltasOf(plan.given)) {
    const shift = { columns, delta };
    const free = (await recluster?.(shift)) ?? main;
    const fixed = free.sizes.length === k ? free : ((await recluster?.(shift, k)) ?? main);
    reimputed ||= free.reimputed ?? false;
    const whole = fixed.sizes.length === k;
    const grouping = whole ? aligned(fixed, main) : fixed;
    const terms: ClusterTerm[][] = [];
    for (const each of plans) {
      const regression = whole
        ? await orWarning('', [], regressOutcome(job, grouping, each, { shift }))
        : null;
      terms.push(regression?.terms.filter(({ cluster }) => cluster !== null) ?? []);
    }
    found.push({ delta, chosen: free.sizes.length, labels: givenLabels(grouping), terms });
  }
  const [{ labels: base }] = found.filter(({ delta }) => delta === 0);
  const moves = found.map(({ delta, chosen, labels, terms }) => ({
    delta,
    k: chosen,
    adjustedRand: adjustedRandIndex(labels, base) + 0,
    moved: labels.filter((label, at) => label !== base[at]).length / labels.length,
    terms,
  }));
  return plans.map(({ outcomes }, at) => {
    const rows = moves.map((row) => ({ ...row, terms: row.terms[at] }));
    const outcome = outcomes.at(0);
    const isCountImputed =
      outcome?.family === 'poisson' && columns.includes(outcome.name) && !main.completed?.(outcome.name, 0);
    return {
      columns,
      outcome: outcome?.name ?? null,
      rows,
      tips: tippingPoints(rows),
      reimputed: reimputed || isCountImputed,
    };
  });
}
