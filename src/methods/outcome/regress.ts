// An outcome regressed on the cluster in each imputation, and pooled.
import { findColumn } from '../../data/find-column.js';
import type { Table } from '../../data/table.js';
import { type Variable, filled, hasGaps, keepRows, toVariable } from '../../data/variable.js';
import { chainOperations, chainedTask } from '../../impute/chained/chain.js';
import { planChains } from '../../impute/chained/plan.js';
import { readConstraints } from '../../impute/constraints.js';
import { CHAINED_BURN_IN } from '../../impute/imputer.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import type { CompletedColumn } from '../../synthesize/describe.js';
import {
  type PooledRegression,
  checkRegressionColumns,
  clusterVariable,
  poolFits,
} from '../../synthesize/pool-regression.js';

export interface OutcomeData {
  /** With its gaps. */
  table: Table;
  /** The input rows that are clustered. */
  rows: number[];
  /** The names of the outcome and its covariates. */
  outcome: string[];
  completed: CompletedColumn;
}

// Complete clustering data still leave the outcome's own gaps to impute several times.
const LEAST_IMPUTATIONS = 10;

/**
 * Gaps that the study's imputation left are filled here, given the cluster and the other columns of the regression.
 * So the outcome never shapes the clusters, unless it is also auxiliary.
 */
export async function regressOutcome(
  job: Job,
  { table, rows, outcome, completed }: OutcomeData,
  labelings: Int32Array[],
  k: number,
): Promise<{ regression: PooledRegression | null; warnings: Warning[] }> {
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
