// Whether the hazard ratios of a Cox model hold throughout follow-up.
import { sumOf } from '../data/sum.js';
import type { Warning } from '../runtime/errors.js';
import { pEquals, show } from '../runtime/words.js';
import { chiSquareTail, fTail } from '../statistics/distributions.js';
import { proportionalityStatistics } from '../statistics/proportionality.js';
import { combinedP } from '../synthesize/compare.js';
import { termsOf } from '../synthesize/pool-regression.js';
import type { DataSet } from './data-sets.js';
import { type Fit, type Regression, outcomeRows } from './models.js';

/** The statistic and p are null where the events or the sampling units are too few. */
export interface ProportionalityTest {
  /** χ², or its mean over the imputations. */
  statistic: number | null;
  df: number;
  p: number | null;
}

export interface ProportionalHazards {
  /** The clusters together, as "cluster", and then each covariate with all its levels. */
  terms: (ProportionalityTest & { term: string })[];
  global: ProportionalityTest;
  /** Which test this is, in words. */
  note: string;
}

const LEVEL = 0.05;

/** Under a design, the F test of Korn and Graubard (1990). */
function pooledTest(each: (number | null)[], df: number, designDf = Infinity): ProportionalityTest {
  const statistics = each.filter((statistic) => statistic !== null);
  const residualDf = designDf - df + 1;
  if (statistics.length < each.length || residualDf < 1) return { statistic: null, df, p: null };
  const statistic = sumOf(statistics) / statistics.length;
  const scale = designDf === Infinity ? 1 : residualDf / designDf;
  if (statistics.some((other) => other !== statistics[0]))
    return {
      statistic,
      df,
      p: combinedP(
        statistics.map((value) => value * scale),
        df,
        residualDf,
      ),
    };
  const p =
    designDf === Infinity ? chiSquareTail(statistic, df) : fTail((scale * statistic) / df, df, residualDf);
  return { statistic, df, p };
}

/** Of the `fits` to the `sets`, with any weights of the `correction`. Null if a coefficient is infinite. */
export function testProportionality(
  regression: Regression,
  sets: DataSet[],
  fits: Fit[],
  { correction, designDf }: { correction: Float64Array[] | undefined; designDf: number | undefined },
): ProportionalHazards | null {
  if (!regression.lifetimes || fits.some(({ separated }) => separated)) return null;
  let position = 0;
  const terms = [
    { term: 'cluster', size: regression.k - 1 },
    ...sets[0].variables.map((variable) => ({ term: variable.name, size: termsOf(variable).length })),
  ]
    .filter(({ size }) => size > 0)
    .map(({ term, size }) => ({ term, positions: Array.from({ length: size }, () => position++) }));
  const groups = [...terms.map(({ positions }) => positions), terms.flatMap(({ positions }) => positions)];
  const sandwich = Boolean(regression.weights ?? regression.design ?? correction);
  const { lifetimes } = regression;
  const statistics = fits.map(({ estimates, followed = lifetimes }, at) =>
    proportionalityStatistics(outcomeRows(regression, sets[at], correction), followed, estimates, {
      groups,
      sandwich,
    }),
  );
  const tests = groups.map(({ length }, at) =>
    pooledTest(
      statistics.map((each) => each[at]),
      length,
      designDf,
    ),
  );
  const sentences = [
    'Score tests for effects that change with time, on the Kaplan-Meier scale (Grambsch and Therneau 1994).',
    correction && 'They are of the corrected model.',
    sandwich &&
      designDf === undefined &&
      `Their variance is a sandwich, since ${regression.weights ? 'the subjects have weights' : 'the correction counts each subject in every class'}.`,
    designDf !== undefined && 'Their variance is design-based, and p is from an F distribution.',
    sets.length > 1 && 'They are pooled over the imputations by the D₂ rule.',
  ];
  return {
    terms: terms.map(({ term }, at) => ({ term, ...tests[at] })),
    global: tests[terms.length],
    note: sentences.filter(Boolean).join(' '),
  };
}

export function proportionalityWarning(
  tests: ProportionalHazards | null,
  { k, noun, outcome, event }: Regression,
): Warning[] {
  const p = k > 1 ? (tests?.terms[0].p ?? null) : null;
  if (p === null || p >= LEVEL) return [];
  const message =
    `The ${noun.many}' hazards of ${show(outcome)} = ${show(event)} are not proportional (${pEquals(p)}), so each hazard ratio is an average over follow-up that may hold at no one time. ` +
    'Compare the curves, or give a later `landmark` to see the later part alone.';
  return [{ code: 'non-proportional-hazards', message }];
}
