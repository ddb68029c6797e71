import { MAX_ITERATIONS, STARTS } from '../../cluster/centers.js';
import { FUZZINESS } from '../../cluster/fuzziness.js';
import { TOLERANCE } from '../../cluster/fuzzy-c-means.js';
import { MOST_ROWS } from '../../data/table.js';
import { CAPS } from '../../runtime/caps.js';
import { LacunaError } from '../../runtime/errors.js';
import { type OptionsOf, checkOptions, optionGroup, withDefaults } from '../../runtime/options.js';
import { listOf, oneOf, positiveNumber, wholeNumber } from '../../runtime/rules.js';
import { show } from '../../runtime/words.js';
import { DEFAULT_REPLICATES, REPLICATE_STARTS, replicatesRule } from '../../validate/stability.js';
import { USUAL_RANGE, kOption } from '../../cluster/k-range.js';
import { studyOptions } from '../../imputed-clustering/study.js';

export const INDICES = ['xieBeni', 'modularity', 'bootstrap', 'crossValidation'] as const;
export type ValidationIndex = (typeof INDICES)[number];

export const miFuzzyOptions = {
  ...studyOptions,
  ...optionGroup('Clustering', {
    k: kOption(`${USUAL_RANGE}, widened while the best k is the largest tried`),
    indices: {
      rule: listOf(oneOf(INDICES)),
      help: "Which of the paper's indices to compute",
      otherwise: 'all',
    },
    select: {
      rule: oneOf(['combined', ...INDICES]),
      default: 'combined',
      help: 'What chooses k: a rule that combines the evidence, or one index',
    },
    fuzziness: FUZZINESS,
    starts: {
      ...STARTS,
      help: `Spread-out starts per fit. Fits to resamples take at most ${REPLICATE_STARTS}`,
    },
    replicates: {
      rule: replicatesRule,
      help: 'Bootstrap pairs, and cross-validation splits, per imputation',
      otherwise: `enough for ${DEFAULT_REPLICATES} in all`,
    },
    searchRows: {
      rule: wholeNumber(100, MOST_ROWS),
      default: CAPS.fuzzySearch.rows,
      help: 'Of a larger table, so many random rows choose k and the starts; then all are clustered',
    },
    gamma: {
      rule: positiveNumber,
      help: 'Of the similarity behind modularity',
      otherwise: '1 / the total variance, which is 1 / columns if standardized',
    },
    maxIterations: MAX_ITERATIONS,
    tolerance: { ...TOLERANCE, default: 1e-6 },
  }),
};
export type MiFuzzyOptions = OptionsOf<typeof miFuzzyOptions>;

export function checkMiFuzzyOptions(options: MiFuzzyOptions | undefined): MiFuzzyOptions {
  const given = checkOptions(options, miFuzzyOptions);
  const { select, indices = INDICES } = withDefaults(given, miFuzzyOptions);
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
