import { maxIterationsRule, startsRule } from '../../cluster/centers.js';
import { fuzzinessRule } from '../../cluster/fuzziness.js';
import { LacunaError } from '../../runtime/errors.js';
import { type Rules, checkOptions, listOf, oneOf, positiveNumber } from '../../runtime/options.js';
import { show } from '../../runtime/words.js';
import { replicatesRule } from '../../validate/stability.js';
import { type StudyOptions, studyRules } from '../study.js';

export const INDICES = ['xieBeni', 'modularity', 'bootstrap', 'crossValidation'] as const;
export type ValidationIndex = (typeof INDICES)[number];

export interface MiFuzzyOptions extends StudyOptions {
  /** Default: 2 to the lesser of 10 and √(rows/2), widened while the best k is the largest tried. */
  k?: StudyOptions['k'];
  /** Which of the paper's indices to compute. Default: all four. */
  indices?: readonly ValidationIndex[];
  /** What chooses k: one index, or by default a rule that combines the evidence. */
  select?: ValidationIndex | 'combined';
  /** Above 1. Default: 1.5, or less where that would pull the centers together. */
  fuzziness?: number;
  /** Spread-out starts per fit. Default 10. Fits to resamples take at most 3. */
  starts?: number;
  /** Bootstrap pairs, and cross-validation splits, per imputation. Default: enough for 50 in all. */
  replicates?: number;
  /** Of the similarity behind modularity. Default: 1 / the total variance, which is 1 / columns if standardized. */
  gamma?: number;
  /** Per fit. Default 1,000. */
  maxIterations?: number;
  /** A fit has converged once no center moves by more than this share of the clusters' radius. Default 1e-6. */
  tolerance?: number;
}

const rules: Rules<MiFuzzyOptions> = {
  ...studyRules,
  indices: listOf(oneOf(INDICES)),
  select: oneOf([...INDICES, 'combined']),
  fuzziness: fuzzinessRule,
  starts: startsRule,
  replicates: replicatesRule,
  gamma: positiveNumber,
  maxIterations: maxIterationsRule,
  tolerance: positiveNumber,
};

export function checkMiFuzzyOptions(options: MiFuzzyOptions | undefined): MiFuzzyOptions {
  const given = checkOptions(options, rules);
  const { select = 'combined', indices = INDICES } = given;
  if (select !== 'combined' && !indices.includes(select)) {
    throw new LacunaError(
      'invalid-option',
      `\`select\` is ${show(select)}, which \`indices\` leaves out. Add it there.`,
    );
  }
  return given;
}

/** The settings that decide each fit and index. */
export interface FitSettings {
  indices: ValidationIndex[];
  fuzziness: number;
  starts: number;
  replicates: number;
  gamma: number;
  maxIterations: number;
  tolerance: number;
  seed: number;
}
