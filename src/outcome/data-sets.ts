// The completed data sets of a regression.
import { backward, forward, transformAll } from '../data/transform.js';
import { type Variable, atLimits, filled, gapsOf, hasGaps, keepRows, summarize } from '../data/variable.js';
import { chainOperations, chainedTask } from '../impute/chained/chain.js';
import { planChains } from '../impute/chained/plan.js';
import { readConstraints } from '../impute/constraints.js';
import type { Job } from '../runtime/job.js';
import { clusterVariable } from '../synthesize/pool-regression.js';
import { recoded, seenLevels } from './categories.js';
import type { Grouping } from './grouping.js';
import { burnInFor, withIntervals } from './limits.js';

/** Adds `delta` standard deviations to the imputed values of some columns. */
export interface Shift {
  columns: readonly string[];
  delta: number;
}

/**
 * On the scale of any transform. A value beyond a limit of detection is no gap, and a column that is never negative
 * stays so. `fills` are the values for the variable's gaps.
 */
export function shifted(variable: Variable, fills: Float64Array, { columns, delta }: Shift): Float64Array {
  if (delta === 0 || !columns.includes(variable.name)) return fills;
  const { transform, values } = variable;
  const [gaps, known] = [gapsOf(variable), atLimits(variable)];
  const by = delta * summarize(transformAll(transform, values)).sd;
  const least = summarize(values).min >= 0 ? 0 : -Infinity;
  return fills.map((value, at) => {
    if (!Number.isNaN(known[gaps[at]])) return value;
    return transform
      ? backward(transform, forward(transform, value) + by)
      : Math.max(Math.min(least, value), value + by);
  });
}

export interface DataSet {
  labels: Int32Array;
  /** As in the grouping. */
  indicatorLabels?: Int32Array;
  variables: Variable[];
}

interface Wanted {
  variables: Variable[];
  helpers?: Variable[];
  shift?: Shift;
  /** Of a treatment, for these subjects. */
  arms?: Variable;
}

/** With `arms`, each label in each arm is a level, so that imputing keeps their interaction. */
function labelVariable(labels: Int32Array, k: number, arms: Variable | undefined): Variable {
  if (!arms) return clusterVariable(labels, k);
  const cells = { name: 'cluster', values: arms.values.map((arm, at) => arm * k + labels[at]) };
  return recoded(cells, seenLevels(cells, Infinity) ?? []);
}

// Complete clustering data still leave the regression's own gaps to impute several times.
const LEAST_IMPUTATIONS = 10;

/**
 * Of these subjects. Gaps that the method's own imputation left are filled here, given the label, the other
 * `variables`, the `helpers` and any weight. So an outcome never shapes the clusters, unless it is also auxiliary.
 */
export async function dataSets(
  job: Job,
  grouping: Grouping,
  subjects: number[],
  { variables, helpers = [], shift, arms }: Wanted,
): Promise<DataSet[]> {
  const {
    labels,
    sizes,
    imputationLabels = [labels],
    completed,
    weights,
    indicatorLabels: byIndicators,
  } = grouping;
  const { imputations = imputationLabels.length } = grouping;
  const places = placesAmongLabelled(labels);
  const among = subjects.map((subject) => places[subject]);
  const indicatorLabels = byIndicators && Int32Array.from(subjects, (subject) => byIndicators[subject]);
  const given = (index: number): DataSet => {
    const imputed = imputationLabels[index % imputationLabels.length];
    return {
      labels: Int32Array.from(subjects, (subject) => imputed[subject]),
      indicatorLabels,
      variables: variables.map((variable) => {
        const whole = completed?.(variable.name, index % imputations);
        return whole ? keepRows(whole, among) : keepRows(variable, subjects);
      }),
    };
  };
  const incomplete = given(0).variables.some(hasGaps);
  const sets = Array.from(
    { length: incomplete && imputations === 1 ? LEAST_IMPUTATIONS : imputations },
    (_, index) => given(index),
  );
  if (!incomplete) return sets;

  const weight = weights && keepRows({ name: 'sampling weight', values: weights }, subjects);
  const otherLabel = indicatorLabels && {
    ...labelVariable(indicatorLabels, sizes.length, arms),
    name: 'label by the indicators',
  };
  const others = [...helpers, ...(weight ? [weight] : []), ...(otherLabel ? [otherLabel] : [])].filter(
    ({ values }) => summarize(values).sd > 0,
  );
  const planFor = (set: DataSet) => {
    const [first, ...rest] = set.variables;
    const all = [first, labelVariable(set.labels, sizes.length, arms), ...rest, ...others];
    const constraints = readConstraints(all, {}).map((constraint, j) => withIntervals(all[j], constraint));
    return planChains(all, {}, constraints).plan;
  };
  const burnIn = burnInFor(sets[0].variables);
  const chains = await job.run({
    name: 'imputing the outcome',
    task: chainedTask,
    inputs: sets.map((set, imputation) => () => ({
      plan: planFor(set),
      burnIn,
      seed: job.seed,
      purpose: 'outcome',
      imputation,
    })),
    operations: sets.length * chainOperations(planFor(sets[0]), burnIn),
  });
  return sets.map((set, index) => ({
    ...set,
    variables: set.variables.map((variable, j) => {
      const fills = chains[index].fills[j === 0 ? 0 : j + 1];
      return { ...variable, values: filled(variable, shift ? shifted(variable, fills, shift) : fills) };
    }),
  }));
}

/** Each subject's place among those with a label. */
function placesAmongLabelled(labels: number[]): number[] {
  let count = 0;
  return labels.map((label) => (label < 0 ? -1 : count++));
}
