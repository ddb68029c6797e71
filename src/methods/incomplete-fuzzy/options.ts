import { centersRule, maxIterationsRule, startsRule } from '../../cluster/centers.js';
import { fuzzinessRule } from '../../cluster/fuzziness.js';
import { findColumn } from '../../data/find-column.js';
import { type ColumnOptions, columnRules } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import type { Variable } from '../../data/variable.js';
import { LacunaError } from '../../runtime/errors.js';
import { type RunOptions, runRules } from '../../runtime/job.js';
import { type Rules, flag, isRecord, oneOf, positiveNumber, rule, text } from '../../runtime/options.js';
import { show } from '../../runtime/words.js';
import { type KOption, kOptionRule } from '../k-range.js';
import { CRITERIA, type Criterion } from './choice.js';

export const STRATEGIES = ['repair', 'partial', 'mean', 'hot-deck', 'regression', 'em'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const NORMS = ['euclidean', 'diagonal', 'mahalanobis'] as const;
export type Norm = (typeof NORMS)[number];

export interface IncompleteFuzzyOptions extends ColumnOptions, RunOptions {
  /** Default: 2 to the lesser of 10 and √(rows/2). */
  k?: KOption;
  /** How gaps are handled. Default `'repair'`, the paper's method; the others are its rivals. */
  strategy?: Strategy;
  /** `'diagonal'`, the default, standardizes the columns; `'euclidean'` keeps their own scales. */
  norm?: Norm;
  /** As in the other methods: false is the norm `'euclidean'`. */
  standardize?: boolean;
  /** The index that chooses k. Default `'xieBeni'`. */
  select?: Criterion;
  /** By column, its importance in repairing the others' gaps. Default 1 each. */
  weights?: Readonly<Record<string, number>>;
  /** A column of known classes, with which the clusters are labelled. It is not clustered. */
  classColumn?: string;
  /** Above 1. Default: 1.5, or less where that would pull the centers together. */
  fuzziness?: number;
  /** Starting centers, in the data's units. */
  centers?: readonly ArrayLike<number>[];
  /** Default 10. */
  starts?: number;
  /** Default 1,000. */
  maxIterations?: number;
  /** Converged once no center or spread moves by more than this share of that spread. Default 1e-7. */
  tolerance?: number;
}

export const rules: Rules<IncompleteFuzzyOptions> = {
  ...columnRules,
  ...runRules,
  k: kOptionRule,
  strategy: oneOf(STRATEGIES),
  norm: oneOf(NORMS),
  standardize: flag,
  select: oneOf(CRITERIA),
  weights: rule(
    'numbers from 0 to 1e9 by column',
    (value) =>
      isRecord(value) &&
      Object.values(value).every((weight) => typeof weight === 'number' && weight >= 0 && weight <= 1e9),
  ),
  classColumn: text,
  fuzziness: fuzzinessRule,
  centers: centersRule,
  starts: startsRule,
  maxIterations: maxIterationsRule,
  tolerance: positiveNumber,
};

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
  { weights, strategy = 'repair' }: IncompleteFuzzyOptions,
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
