// From the evidence to a number of clusters. docs/mi-fuzzy.md explains the rule, and docs/benchmarks.md measures it.
import type { Warning } from '../../runtime/errors.js';
import { rounded } from '../../runtime/words.js';
import { spreadOf } from '../../validate/spread.js';
import { allCollapsedReason, onlyKReason } from '../choose-k/k-range.js';
import type { MivEvidence } from './evidence.js';
import { INDICES, type ValidationIndex } from './options.js';

export interface Choice {
  k: number;
  reason: string;
  choices: Record<ValidationIndex, number | null>;
  /** Whether the data are more clustered than a single cloud. */
  structured: boolean;
  warnings: Warning[];
}

const XIE_BENI_FACTOR = 3;
const STABILITY_MARGIN = 0.2;
const GAIN_MARGIN = 0.05;
const GAP_SDS = 4;
const LEAST_STABILITY = 0.6;

const TITLES: Record<ValidationIndex, string> = {
  xieBeni: 'the lowest Xie-Beni index',
  modularity: 'the highest modularity',
  bootstrap: 'the highest bootstrap stability',
  crossValidation: 'the highest cross-validation stability',
};

/** Chance-corrected, so that it can be compared across k. */
function stabilityOf(row: MivEvidence): number | null {
  return spreadOf([row.bootstrapAdjustedRand, row.crossValidationAdjustedRand]).mean;
}

/** The rows whose score comes close enough to the highest; all of them if none has a score. */
function nearBest(
  rows: MivEvidence[],
  scoreOf: (row: MivEvidence) => number | null,
  floor: (best: number) => number = (best) => best,
): MivEvidence[] {
  const scores = rows.map(scoreOf);
  const known = scores.filter((score) => score !== null);
  if (known.length === 0) return rows;
  return rows.filter((_, at) => (scores[at] ?? -Infinity) >= floor(Math.max(...known)));
}

const scoreBy = (index: ValidationIndex) => (row: MivEvidence) => {
  const value = row[index];
  return value !== null && index === 'xieBeni' ? -value : value;
};

function ownChoice(rows: MivEvidence[], index: ValidationIndex): number | null {
  return rows.some((row) => row[index] !== null) ? nearBest(rows, scoreBy(index))[0].k : null;
}

function combinedChoice(rows: MivEvidence[]): { k: number; reason: string } {
  const separated = nearBest(rows, scoreBy('xieBeni'), (best) => XIE_BENI_FACTOR * best);
  const stable = nearBest(separated, stabilityOf, (best) => best - STABILITY_MARGIN);
  const [chosen] = nearBest(
    stable,
    ({ gain }) => gain,
    (best) => best - GAIN_MARGIN * Math.abs(best),
  );

  const stability = stabilityOf(chosen);
  const tests = [
    ...(chosen.xieBeni === null
      ? []
      : [`well separated (Xie-Beni within ${XIE_BENI_FACTOR} times its lowest)`]),
    ...(stability === null
      ? []
      : [`reproducible on resamples (adjusted Rand ${rounded(stability, 2)} at the k chosen)`]),
  ].join(' and ');
  const passing = stable.map(({ k }) => k).join(', ');
  const reason =
    stable.length === 1 && tests
      ? `Only at k = ${passing} are the clusters ${tests}.`
      : `${tests ? `At k = ${passing} the clusters are ${tests}. Of these, ` : ''}k = ${chosen.k} is the smallest ` +
        `whose gain in fit over a single cluster is within ${100 * GAIN_MARGIN}% of the best.`;
  return { k: chosen.k, reason };
}

/** A skewed cloud is also tighter than a normal one, but is cut in a different place in each resample. */
function showsStructure(row: MivEvidence): boolean {
  const stability = row.bootstrapAdjustedRand ?? row.crossValidationAdjustedRand ?? 1;
  return row.gap !== null && row.gap > GAP_SDS * (row.gapSd ?? 0) && stability >= LEAST_STABILITY;
}

export function chooseK(selection: MivEvidence[], select: ValidationIndex | 'combined'): Choice {
  const several = selection.filter(({ k }) => k > 1);
  const usable = several.filter(({ collapsed }) => collapsed <= 0.5);
  const choices = Object.fromEntries(
    INDICES.map((index) => [index, ownChoice(usable, index)]),
  ) as Choice['choices'];
  const structured = (usable.length > 0 ? usable : several).some(showsStructure);
  const tried = several.length > 1 ? `${several[0].k} to ${several[several.length - 1].k}` : several.at(0)?.k;
  const finding = `At k = ${tried} the data show no reproducible clusters beyond those of a single cloud with the same covariance`;
  const message = `${finding}. Any partition there only cuts a continuum into parts.`;
  const warnings = structured || several.length === 0 ? [] : [{ code: 'no-structure', message }];

  const decide = (): { k: number; reason: string } => {
    const { k: least } = selection[0];
    if (selection.length === 1) return { k: least, reason: onlyKReason(least) };
    if (usable.length === 0) return { k: least, reason: allCollapsedReason(least) };
    const own = select === 'combined' ? null : choices[select];
    if (select !== 'combined' && own !== null) return { k: own, reason: `k = ${own} has ${TITLES[select]}.` };
    if (structured) return combinedChoice(usable);
    if (least === 1) return { k: 1, reason: `${finding}, so k = 1.` };
    return { k: usable[0].k, reason: `${finding}, so the smallest k tried, ${usable[0].k}, is reported.` };
  };
  return { ...decide(), choices, structured, warnings };
}
