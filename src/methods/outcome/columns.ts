// The columns that are related to the clusters afterwards.
import { findColumn } from '../../data/find-column.js';
import type { Table } from '../../data/table.js';
import { toVariable } from '../../data/variable.js';
import { LacunaError } from '../../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../../runtime/options.js';
import { columnName, columnNames } from '../../runtime/rules.js';
import { show } from '../../runtime/words.js';
import { checkRegressionColumns } from '../../synthesize/pool-regression.js';

export const outcomeOptions = optionGroup('Outcome', {
  outcome: {
    rule: columnName,
    help: 'A column to regress on the cluster: logistic if it has two values, else linear. It is not clustered',
  },
  adjust: {
    rule: columnNames,
    help: 'Covariates of that regression. They are not clustered unless named in `columns`',
  },
});
export type OutcomeOptions = OptionsOf<typeof outcomeOptions>;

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
