// What was done to the data before a fit, in words.
import { listed, rounded, show, showAll } from '../runtime/words.js';
import type { Preparation } from './preparation.js';

const BEYOND_LIMITS = {
  drawn: 'imputed beyond that limit',
  modelled: 'modelled as censored',
  replaced: 'set to half a lower limit, or to an upper one',
};
export type Censoring = keyof typeof BEYOND_LIMITS;

/** What was done, for a summary or a paper. */
export function preparationSentences(
  { censored: read, censoredElsewhere = [], missingCodes, skips, fences, transforms }: Preparation,
  censoring: Censoring,
): string[] {
  const censored = read.filter((name) => !censoredElsewhere.includes(name));
  const codes = missingCodes.map((step) => `${step.codes.join(' or ')} in ${show(step.column)}`);
  const scales = (['log', 'root'] as const).flatMap((kind) => {
    const steps = transforms.filter((step) => step.kind === kind);
    const named = steps.map(
      ({ column, shift }) => `${show(column)}${shift > 0 ? ` + ${rounded(shift)}` : ''}`,
    );
    return steps.length > 0 ? `${kind === 'log' ? 'logs' : 'square roots'} of ${listed(named, 40)}` : [];
  });
  return [
    censored.length > 0 &&
      `Values beyond a limit of detection in ${showAll(censored, 40)} were ${BEYOND_LIMITS[censoring]}.`,
    missingCodes.length > 0 && `Any cell with ${listed(codes, 40)} was treated as missing.`,
    ...skips.map(
      ({ column, gate, levels, value }) =>
        `Empty cells of ${show(column)} were set to ${show(value)} where ${show(gate)} was ${showAll(levels)}.`,
    ),
    fences.length > 0 && 'Any values far from the rest of their column were treated as missing.',
    scales.length > 0 &&
      `The analysis used ${scales.join(', and ')}; a model's coefficients and variances are on that scale, while centers, curves and imputed values are transformed back.`,
  ].filter((sentence) => sentence !== false);
}
