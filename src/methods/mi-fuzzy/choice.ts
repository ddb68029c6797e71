// From the evidence to a number of clusters. docs/mi-fuzzy.md explains the rule, and docs/benchmarks.md measures it.
import { meanAndSd } from '../../validate/spread.js';
import { allCollapsedReason, onlyKReason } from '../../cluster/k-range.js';
import type { MivEvidence } from './evidence.js';
import { INDICES, type ValidationIndex } from './options.js';

export interface Choice {
  k: number;
  reason: string;
  choices: Record<ValidationIndex, number | null>;
}

const XIE_BENI_FACTOR = 3;
const STABILITY_MARGIN = 0.2;
const GAIN_MARGIN = 0.05;

const TITLES: Record<ValidationIndex, string> = {
  xieBeni: 'the lowest Xie-Beni index',
  modularity: 'the highest modularity',
  bootstrap: 'the highest bootstrap stability',
  crossValidation: 'the highest cross-validation stability',
};

/** Chance-corrected, so that it can be compared across k. */
function meanAdjustedRand(row: MivEvidence): number | null {
  return meanAndSd([row.bootstrapAdjustedRand, row.crossValidationAdjustedRand]).mean;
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

function choiceByIndex(rows: MivEvidence[], index: ValidationIndex): number | null {
  return rows.some((row) => row[index] !== null) ? nearBest(rows, scoreBy(index))[0].k : null;
}

function combinedChoice(rows: MivEvidence[]): { k: number; reason: string } {
  const separated = nearBest(rows, scoreBy('xieBeni'), (best) => XIE_BENI_FACTOR * best);
  const stable = nearBest(separated, meanAdjustedRand, (best) => best - STABILITY_MARGIN);
  const [chosen] = nearBest(
    stable,
    ({ gain }) => gain,
    (best) => best - GAIN_MARGIN * Math.abs(best),
  );

  const tests = [
    ...(chosen.xieBeni === null ? [] : [`Xie-Beni within ${XIE_BENI_FACTOR} times its lowest`]),
    ...(meanAdjustedRand(chosen) === null
      ? []
      : [`agreement between resamples within ${STABILITY_MARGIN} of its highest`]),
  ].join(', and ');
  const passing = stable.map(({ k }) => k).join(', ');
  const reason =
    stable.length === 1 && tests
      ? `Only k = ${passing} has ${tests}.`
      : `${tests ? `k = ${passing} have ${tests}. Of these, ` : ''}k = ${chosen.k} is the smallest ` +
        `whose gain in fit over a single cluster is within ${100 * GAIN_MARGIN}% of the best.`;
  return { k: chosen.k, reason };
}

// The halves of one normal distribution lie 2.7 standard deviations apart, and those of a uniform one 3.5.
const WELL_SEPARATED = 4;
const REPRODUCIBLE = 0.8;

/** How good the chosen clusters are by absolute standards, rather than beside the other k. */
export function qualitySentence(row: MivEvidence, separation: number | null): string {
  const agreement = meanAdjustedRand(row);
  const traits = [
    separation !== null &&
      `${separation >= WELL_SEPARATED ? 'are well separated' : 'overlap'} (the nearest two lie ${separation.toFixed(1)} SDs apart)`,
    agreement !== null &&
      `${agreement >= REPRODUCIBLE ? 'are reproducible' : 'change'} on resamples (adjusted Rand ${agreement.toFixed(2)})`,
  ].filter(Boolean);
  return traits.length > 0 ? ` The clusters ${traits.join(' and ')}.` : '';
}

/** `structured` is false if the test found no groups. */
export function chooseK(
  selection: MivEvidence[],
  select: ValidationIndex | 'combined',
  structured: boolean,
): Choice {
  const several = selection.filter(({ k }) => k > 1);
  const usable = several.filter(({ collapsed }) => collapsed <= 0.5);
  const choices = Object.fromEntries(
    INDICES.map((index) => [index, choiceByIndex(usable, index)]),
  ) as Choice['choices'];
  const finding = 'The test finds no groups';

  const decide = (): { k: number; reason: string } => {
    const { k: least } = selection[0];
    if (selection.length === 1) return { k: least, reason: onlyKReason(least) };
    if (usable.length === 0) return { k: least, reason: allCollapsedReason(least) };
    const alone = select === 'combined' ? null : choices[select];
    if (select !== 'combined' && alone !== null)
      return { k: alone, reason: `k = ${alone} has ${TITLES[select]}.` };
    if (structured) return combinedChoice(usable);
    if (least === 1) return { k: 1, reason: `${finding}, so k = 1.` };
    return { k: usable[0].k, reason: `${finding}, so the smallest k tried, ${usable[0].k}, is reported.` };
  };
  return { ...decide(), choices };
}
