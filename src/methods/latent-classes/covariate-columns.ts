// The columns of `covariates` and `membership`, from the table to the terms of the model.
import { checkColumns } from '../../checks/role-checks.js';
import { findColumn } from '../../data/find-column.js';
import { joined } from '../../data/join.js';
import type { Table } from '../../data/table.js';
import { type Variable, atLimits, keepRows } from '../../data/variable.js';
import { type Supplied, suppliedVersions } from '../../impute/supplied.js';
import { type Covariate, describeCovariates, lackingRows, termValues } from '../../mixture/covariates.js';
import { missingCovariatesWarning } from '../../mixture/missing-covariates.js';
import { readRegressed } from '../../outcome/limits.js';
import type { OutcomeColumns } from '../../outcome/plan.js';
import { invalidData, optionError } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import type { Resolved } from './options.js';

type Role = 'covariates' | 'membership';

/** Those that act on the columns, and those that predict the class. */
export type ModelCovariates = Record<Role, Covariate[]>;

const byRole = <Item>(make: (role: Role) => Item): Record<Role, Item> => ({
  covariates: make('covariates'),
  membership: make('membership'),
});

/** By their names in the table. Refuses one that has a role which would make its effect circular. */
export function covariateNames(
  table: Table,
  given: Resolved,
  related: OutcomeColumns,
): Record<Role, string[]> {
  const clustered = given.columns?.map((name) => findColumn(table.columns, name, 'columns').name) ?? [];
  return byRole((role) => {
    const names = (given[role] ?? []).map((name) => findColumn(table.columns, name, role).name);
    names.forEach((name, at) => {
      const refuse = (fault: string) => optionError(`Column ${show(name)} is in \`${role}\`${fault}.`);
      if (names.indexOf(name) < at) throw refuse(' twice');
      if (clustered.includes(name)) throw refuse(', so it cannot be among the `columns` that are clustered');
      if (related.responses.includes(name) || name === related.time)
        throw refuse(', so it helps to make the classes, and cannot be their outcome too');
      if (role === 'membership' && related.riskFactors.includes(name))
        throw refuse(', which gives its odds ratios, so leave it out of `riskFactors`');
    });
    return names;
  });
}

/** `observed` are the rows of the table that have anything to cluster, and `counts` the subjects of each. */
export function readCovariates(
  names: Record<Role, string[]>,
  { table, supplied }: { table: Table; supplied: Supplied | undefined },
  observed: number[],
  counts: Float64Array,
) {
  const read = (name: string): Variable => {
    const variable = readRegressed(table, name);
    return { name, levels: variable.levels, values: atLimits(variable) };
  };
  const variables = byRole((role) => (supplied ? [] : names[role].map(read)));
  const isLacking = lackingRows(variables.covariates, table.rowCount);
  const rows = observed.filter((row) => !isLacking[row]);
  if (rows.length === 0 && observed.length > 0)
    throw invalidData(
      'No subject has all the columns of `covariates`. Leave some out, or impute them first.',
    );
  const stacked = byRole((role) =>
    names[role].map((name, j): Variable => {
      if (!supplied) return keepRows(variables[role][j], rows);
      const versions = suppliedVersions(supplied, name, role);
      return {
        ...versions[0],
        values: joined(
          Float64Array,
          versions.map(({ values }) => values),
        ),
      };
    }),
  );
  const onObserved = variables.covariates.map((variable) => keepRows(variable, observed));
  const fittedCounts = counts.filter((_, at) => !isLacking[observed[at]]);
  return {
    /** Those that can be fitted, and those that only a missing covariate keeps out. */
    rows,
    lacking: observed.filter((row) => isLacking[row]),
    /** On the rows that are fitted, of the first version. */
    variables: Object.values(stacked)
      .flat()
      .map((variable) => ({ ...variable, values: variable.values.subarray(0, rows.length) })),
    warnings: [
      ...checkColumns(table, 'covariate', [...new Set([...names.covariates, ...names.membership])].map(read)),
      ...missingCovariatesWarning('covariates', onObserved, counts),
      ...(supplied ? [] : missingCovariatesWarning('membership', stacked.membership, fittedCounts)),
    ],
    /** `weights` are those of the fitted rows, version after version. */
    toTerms(weights: Float64Array) {
      const described: ModelCovariates = byRole((role) => describeCovariates(stacked[role], weights, role));
      const terms = byRole((role) =>
        names[role].length > 0 ? termValues(described[role], stacked[role]) : undefined,
      );
      return { described, terms: { covariates: terms.covariates, predictors: terms.membership } };
    },
  };
}
