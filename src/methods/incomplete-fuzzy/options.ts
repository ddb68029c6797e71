import { CENTERS, MAX_ITERATIONS, STARTS } from '../../cluster/centers.js';
import { FUZZINESS } from '../../cluster/fuzziness.js';
import { findColumn } from '../../data/find-column.js';
import { STANDARDIZE } from '../../data/matrix.js';
import { categoryOptions } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import type { Variable } from '../../data/variable.js';
import { remedyOptions } from '../../prepare/options.js';
import { LacunaError } from '../../runtime/errors.js';
import { runOptions } from '../../runtime/job.js';
import { type OptionsOf, optionGroup } from '../../runtime/options.js';
import { anyNumber, byColumn, columnName, narrowed, oneOf, positiveNumber } from '../../runtime/rules.js';
import { show } from '../../runtime/words.js';
import { USUAL_RANGE, kOption } from '../../cluster/k-range.js';
import { outcomeOptions } from '../../outcome/options.js';
import { verdictOptions } from '../../verdict/options.js';
import { CRITERIA } from './choice.js';

export const STRATEGIES = ['repair', 'partial', 'mean', 'hot-deck', 'regression', 'em'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const NORMS = ['euclidean', 'diagonal', 'mahalanobis'] as const;
export type Norm = (typeof NORMS)[number];

export const incompleteFuzzyOptions = {
  ...categoryOptions,
  ...optionGroup('Columns', {
    classColumn: {
      rule: columnName,
      help: 'Known classes, with which the clusters are labelled. It is not clustered',
    },
  }),
  ...optionGroup('Clustering', {
    k: kOption(USUAL_RANGE),
    select: {
      rule: oneOf(CRITERIA),
      default: 'xieBeni',
      help: 'The index that chooses k. The last two favour few clusters',
    },
    strategy: {
      rule: oneOf(STRATEGIES),
      default: 'repair',
      help: "How missing values are handled: the paper's repair, or a strategy that it compares",
    },
    norm: {
      rule: oneOf(NORMS),
      help: "The columns' own scales; standardized columns; or the covariance that EM finds",
      otherwise: 'diagonal',
    },
    standardize: { ...STANDARDIZE, help: `${STANDARDIZE.help}, as every \`norm\` but the Euclidean does` },
    weights: {
      rule: narrowed(byColumn(anyNumber), 'numbers from 0 to 1e9 by column', (weights) =>
        Object.values(weights).every((weight) => weight >= 0 && weight <= 1e9),
      ),
      help: "By column, its importance in repairing the others' missing values. It does not weigh the distance itself",
      example: 'age=2,bmi=0.5',
      otherwise: '1 each',
    },
    fuzziness: FUZZINESS,
    centers: CENTERS,
    starts: STARTS,
    maxIterations: MAX_ITERATIONS,
    tolerance: {
      rule: positiveNumber,
      default: 1e-7,
      help: 'A fit has converged once no center or spread moves by more than this share of that spread',
    },
  }),
  ...remedyOptions,
  ...verdictOptions,
  ...outcomeOptions,
  ...runOptions,
};
export type IncompleteFuzzyOptions = OptionsOf<typeof incompleteFuzzyOptions>;

export function readNorm({ norm, standardize }: IncompleteFuzzyOptions): Norm {
  if (norm === undefined) return standardize === false ? 'euclidean' : 'diagonal';
  if (standardize === undefined || standardize === (norm !== 'euclidean')) return norm;
  throw new LacunaError(
    'invalid-option',
    `\`standardize\` is ${standardize}, which the \`norm\` ${show(norm)} contradicts. Give only one of them.`,
  );
}

export function readWeights(
  variables: Variable[],
  { weights }: IncompleteFuzzyOptions,
  strategy: Strategy,
): number[] {
  if (weights && strategy !== 'repair')
    throw new LacunaError(
      'invalid-option',
      `\`weights\` have no use with the \`strategy\` ${show(strategy)}. Leave them out.`,
    );
  const byColumn = new Map(
    Object.entries(weights ?? {}).map(([name, weight]) => [findColumn(variables, name, 'weights'), weight]),
  );
  const all = variables.map((variable) => byColumn.get(variable) ?? 1);
  const total = sumOf(all);
  if (total === 0)
    throw new LacunaError(
      'invalid-option',
      'The `weights` are all 0. Give at least one column a positive weight.',
    );
  return all.map((weight) => weight / total);
}
