// What the differences between the models allow one to say.
import type { Comparison } from './cross-validate.js';
import type { Difference, Performance } from './estimates.js';

export const MEASURES = {
  logistic: 'AUC',
  cox: 'concordance',
  multinomial: 'mean AUC',
  linear: 'R²',
  poisson: 'deviance explained',
} as const;
export type Measure = (typeof MEASURES)[keyof typeof MEASURES];

/** A gain below this, in any of the measures, counts as none. */
const NEGLIGIBLE = 0.02;

export interface Verdict {
  /** Beside the covariates. `nothing` means that the interval rules out a gain of 0.02. */
  classes: 'add' | 'nothing' | 'unclear';
  /** The classes against the clustered variables. `same` means that the interval rules out 0.02 either way. */
  againstVariables: 'better' | 'worse' | 'same' | 'unclear';
}

/** To three decimals, or as many more as it takes to show a small figure's sign. */
export function decimals(value: number | null): string {
  if (value === null) return '-';
  const size = Math.abs(value);
  return size < 0.0005 && size >= 1e-6
    ? String(Number(value.toPrecision(1)))
    : (size < 1e-6 ? 0 : value).toFixed(3);
}

export const intervalText = ({ lower, upper }: Performance): string =>
  `${decimals(lower)} to ${decimals(upper)}`;

/** Noise in a model costs it a little, so a loss is no evidence against a gain: the interval is moved up to center on 0. */
const mostGain = ({ estimate, upper }: Difference) => Number(upper) - Math.min(0, Number(estimate));

const isNegligible = ({ lower, upper }: Difference) => Math.max(-Number(lower), Number(upper)) < NEGLIGIBLE;

export function verdictOn({ differences }: Comparison): Verdict {
  const { clustersVsBase: gain, clustersVsVariables: lead, variablesVsBase } = differences;
  const adds = Number(gain.lower) > 0;
  const verdict: Verdict = { classes: 'unclear', againstVariables: 'unclear' };
  if (adds) verdict.classes = 'add';
  else if (mostGain(gain) < NEGLIGIBLE) verdict.classes = 'nothing';
  // A model that is no better than the covariates wins only by fitting less noise.
  if (Number(lead.lower) > 0 && adds) verdict.againstVariables = 'better';
  else if (Number(lead.upper) < 0 && Number(variablesVsBase.lower) > 0) verdict.againstVariables = 'worse';
  else if (isNegligible(lead)) verdict.againstVariables = 'same';
  return verdict;
}

export function conclusionOn(
  comparison: Comparison,
  { measure, isAdjusted, rival }: { measure: Measure; isAdjusted: boolean; rival: string },
): string {
  const { base, clusters, variables, differences } = comparison;
  const { classes, againstVariables } = verdictOn(comparison);
  const against = (other: Performance, gap: Difference) =>
    `${measure} ${decimals(clusters.estimate)} against ${decimals(other.estimate)} (difference ${decimals(gap.estimate)}${gap.se === 0 ? '' : `, 95% interval ${intervalText(gap)}`})`;
  const baseline = isAdjusted ? 'the covariates' : 'chance';
  const [gains, leads] = [differences.clustersVsBase, differences.clustersVsVariables].map((gap) =>
    isNegligible(gap) ? 'a little ' : '',
  );
  const first = {
    add: isAdjusted
      ? `The classes add ${gains}to the covariates`
      : `The classes predict ${gains}better than chance`,
    nothing: `The classes add nothing to ${baseline}, or less than ${NEGLIGIBLE}`,
    unclear:
      Number(differences.clustersVsBase.upper) < 0
        ? `The classes do worse than ${baseline} here, as noise would, but these data are too few to rule out a gain`
        : `These data cannot tell whether the classes ${isAdjusted ? 'add to' : 'predict better than'} ${baseline}`,
  }[classes];
  const second = {
    better: `They predict ${leads}better than a model that is linear in ${rival}`,
    worse: `They lose ${leads}to ${rival}`,
    same: `They predict as well as ${rival}, to within ${NEGLIGIBLE}`,
    unclear: `Neither they nor ${rival} are shown to be the better predictor`,
  }[againstVariables];
  return `${first}: ${against(base, differences.clustersVsBase)}. ${second}: ${against(variables, differences.clustersVsVariables)}.`;
}
