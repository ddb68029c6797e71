// An outcome regressed on the cluster in each imputation, and pooled.
import { findColumn } from '../data/find-column.js';
import type { Table } from '../data/table.js';
import { type Variable, filled, hasGaps, keepRows, toVariable } from '../data/variable.js';
import { chainOperations, chainedTask } from '../impute/chained/chain.js';
import { planChains } from '../impute/chained/plan.js';
import { readConstraints } from '../impute/constraints.js';
import { CHAINED_BURN_IN } from '../impute/imputer.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { type Rules, listOf, text } from '../runtime/options.js';
import { show } from '../runtime/words.js';
import {
  type PooledRegression,
  checkRegressionColumns,
  clusterVariable,
  poolFits,
} from '../synthesize/pool-regression.js';
import type { Study } from './study.js';

export interface OutcomeOptions {
  /** A column to regress on the cluster: logistic if it has two values, else linear. It is not clustered. */
  outcome?: string;
  /** Covariates of that regression. They are not clustered unless named in `columns`. */
  adjust?: readonly string[];
}

export const outcomeRules: Rules<OutcomeOptions> = { outcome: text, adjust: listOf(text) };

/** The names of the outcome and then the covariates, checked before any time is spent on clustering. */
export function outcomeColumns(
  table: Table,
  { outcome, adjust = [], columns = [] }: OutcomeOptions & { columns?: readonly string[] },
): string[] {
  if (outcome === undefined) {
    if (adjust.length > 0) throw new LacunaError('invalid-option', '`adjust` needs an `outcome` to adjust.');
    return [];
  }
  const response = findColumn(table.columns, outcome, 'outcome');
  if (columns.some((name) => findColumn(table.columns, name, 'columns') === response)) {
    throw new LacunaError(
      'invalid-option',
      `Column ${show(response.name)} is the \`outcome\`, so it cannot be among the \`columns\` that are clustered.`,
    );
  }
  const all = [response, ...adjust.map((name) => findColumn(table.columns, name, 'adjust'))];
  checkRegressionColumns(all.map((column) => toVariable(table, column)));
  return all.map(({ name }) => name);
}

// Complete clustering data still leave the outcome's own gaps to impute several times.
const LEAST_IMPUTATIONS = 10;

/**
 * Gaps that the study's imputation left are filled here, given the cluster and the other columns of the regression.
 * So the outcome never shapes the clusters, unless it is also auxiliary.
 */
export async function regressOutcome(
  job: Job,
  study: Study,
  labelings: Int32Array[],
  k: number,
): Promise<{ regression: PooledRegression | null; warnings: Warning[] }> {
  const { table, rows, outcome, completed } = study;
  if (outcome.length === 0) return { regression: null, warnings: [] };
  const raw = outcome.map((name) =>
    keepRows(toVariable(table, findColumn(table.columns, name, 'outcome')), rows),
  );
  const dataSet = (index: number): Variable[] => {
    const [response, ...covariates] = raw.map(
      (variable) => completed(variable.name, index % labelings.length) ?? variable,
    );
    return [response, clusterVariable(labelings[index % labelings.length], k), ...covariates];
  };
  try {
    const first = dataSet(0);
    checkRegressionColumns(raw);
    const incomplete = first.some(hasGaps);
    const sets = Array.from(
      { length: incomplete && labelings.length === 1 ? LEAST_IMPUTATIONS : labelings.length },
      (_, index) => index,
    );
    const planFor = (variables: Variable[]) => planChains(variables, {}, readConstraints(variables, {})).plan;
    const chains = await job.run({
      name: 'imputing the outcome',
      task: chainedTask,
      inputs: (incomplete ? sets : []).map((imputation) => () => {
        return {
          plan: planFor(dataSet(imputation)),
          burnIn: CHAINED_BURN_IN,
          seed: job.seed,
          purpose: 'outcome',
          imputation,
        };
      }),
      operations: sets.length * chainOperations(planFor(first), CHAINED_BURN_IN),
    });
    const complete = (index: number) =>
      dataSet(index).map((variable, j) =>
        incomplete ? { ...variable, values: filled(variable, chains[index].fills[j]) } : variable,
      );
    const regression = poolFits(sets.map(complete), {});
    return { regression, warnings: regression.warnings };
  } catch (error) {
    if (
      !(error instanceof LacunaError) ||
      !['fit-failed', 'too-few-rows', 'invalid-data'].includes(error.code)
    )
      throw error;
    return {
      regression: null,
      warnings: [{ code: 'no-regression', message: `The outcome could not be regressed. ${error.message}` }],
    };
  }
}
