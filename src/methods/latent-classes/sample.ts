// From the data to the rows that the model is fitted to.
import { findColumn } from '../../data/find-column.js';
import { looksLikeIdentifier } from '../../data/ids.js';
import { joined } from '../../data/join.js';
import { withCategories } from '../../data/roles.js';
import { type Column, type Table, rowPlace } from '../../data/table.js';
import { holdsClocks, holdsDates } from '../../data/times.js';
import { isTable } from '../../data/to-table.js';
import { type Variable, atLimits, keepRows, toVariable } from '../../data/variable.js';
import { observedRows } from '../../impute/missingness.js';
import { type Supplied, incompleteTable, suppliedGaps, suppliedVersions } from '../../impute/supplied.js';
import { IMPUTE_AGAIN, withCodesRemedy } from '../../checks/role-checks.js';
import { pileWarnings, skewedWarning } from '../../checks/warnings.js';
import { type Survey, checkSameDesign, designColumns, readSurvey } from '../../prepare/design.js';
import { withoutCodes } from '../../prepare/preparation.js';
import type { Prepared } from '../../prepare/prepare.js';
import { asFindings, cellRemedies } from '../../prepare/remedy.js';
import { thinLevelsWarning } from '../../prepare/thin-levels.js';
import { transformSteps } from '../../prepare/transforms.js';
import { type Weighting, type Weights, readWeights, weightingOf } from '../../prepare/weights.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { pickDesign } from '../../statistics/design.js';
import { type OutcomePlan, outcomeColumns, planOutcomes } from '../../outcome/plan.js';
import { type ModelledColumn, asKind, kindFor, logJacobian, modelColumns, toDataset } from './columns.js';
import { type ModelCovariates, covariateNames, readCovariates } from './covariate-columns.js';
import { type Groups, groupColumns, readGroups } from './invariance/groups.js';
import type { Resolved } from './options.js';
import { planOrders, unknownOrderWarnings } from './ordered.js';
import { prepareColumns } from './prepare-columns.js';
import { type Dataset, type Item, mergeEqualRows, pickRows } from '../../mixture/dataset.js';

export interface PreparedTable extends Prepared {
  outcomes: OutcomePlan;
  columns: ModelledColumn[];
  /** On all rows, with their gaps. */
  variables: Variable[];
  weights: Weights | undefined;
  survey: Survey | undefined;
  groups: Groups | undefined;
  covariates: ModelCovariates;
  /** The input rows that are fitted, and those that only a missing covariate keeps out. */
  rows: number[];
  lacking: number[];
  /** How those rows count. */
  weighting: Weighting;
  /** Those rows: once, or once for each imputation that came with the data. */
  versions: Dataset<Item>[];
  /** All versions together, each counting for its share; and the place there of each of their rows in turn. */
  data: Dataset<Item>;
  positions: Int32Array;
  supplied: Supplied | undefined;
  /** As `robust` resolves them. */
  remedies: Required<Pick<Resolved, 'transform' | 'farValues'>>;
  /** What takes a log-likelihood to the data's own scale. */
  jacobian: number;
}

function unfit(table: Table) {
  return (column: Column): string | undefined => {
    if (column.kind === 'number')
      return looksLikeIdentifier(column, table.rowCount) ? 'it looks like an identifier' : undefined;
    if (column.flaw || column.coded) return undefined;
    if (holdsDates(column)) return 'it holds dates';
    return holdsClocks(column) ? 'it holds times' : undefined;
  };
}

export function prepareTable(data: Table | Supplied, given: Resolved): PreparedTable {
  const { robust } = given;
  const { source, orderLevels } = planOrders(data, given);
  const supplied = isTable(source) ? undefined : source;
  const first = isTable(source) ? source : source.completed[0];
  const needless = supplied && cellRemedies({ ...given, censored: false }).at(0);
  if (needless)
    throw new LacunaError(
      'invalid-option',
      `\`${needless}\` has no use with data that are already imputed. Leave it out.`,
    );
  const weights = readWeights(first, given);
  const ofDesign = designColumns(first, given, given.columns);
  if (supplied)
    checkSameDesign(supplied.completed, [...ofDesign, ...(weights ? [{ name: weights.column }] : [])]);
  const { transform = robust ? 'auto' : 'none', farValues = robust && !supplied ? 'gaps' : 'keep' } = given;
  const related = outcomeColumns(first, given, given.columns);
  const regressors = covariateNames(first, given, related);
  const prepared = prepareColumns(
    first,
    { ...given, transform, farValues, id: supplied?.id ?? given.id },
    {
      categories: 'always',
      imputes: true,
      reserved: [
        ...groupColumns(first, given, Boolean(supplied)),
        ...related.all,
        ...Object.values(regressors).flat(),
        ...(weights ? [weights.column] : []),
        ...ofDesign.map(({ name }) => name),
      ],
      unfit: unfit(first),
      orderLevels,
      shapes: () => [],
    },
  );
  const { profiles } = prepared.findings;

  const { weights: all } = weightingOf(weights, [...prepared.roles.ids.keys()]);
  const named = new Map(
    Object.entries(given.kinds ?? {}).map(([name, kind]) => [
      findColumn(prepared.roles.variables, name, 'kinds').name,
      kind,
    ]),
  );
  const isScaled = ({ name, transform: chosen }: Variable) =>
    chosen !== undefined &&
    transform !== 'auto' &&
    (typeof transform === 'string' ||
      Object.entries(transform).some(
        ([key, kind]) => kind !== 'auto' && key.toLowerCase() === name.toLowerCase(),
      ));
  const kinds = profiles.map(
    (profile) =>
      named.get(profile.variable.name) ?? kindFor(profile, all, robust, isScaled(profile.variable)),
  );

  const table = supplied ? incompleteTable(supplied) : withCategories(prepared.table, given.categorical);
  const observed = observedRows(
    profiles.map(({ variable }) => ({ ...variable, values: atLimits(variable) })),
  );
  const read = readCovariates(
    regressors,
    { table, supplied },
    observed,
    weightingOf(weights, observed).counts,
  );
  const { rows, lacking } = read;
  const count = supplied?.completed.length ?? 1;
  const stacked = profiles.map(({ variable }, j) => {
    if (!supplied)
      return asKind(rows.length < first.rowCount ? keepRows(variable, rows) : variable, kinds[j]);
    const versions = suppliedVersions(supplied, variable.name);
    const values = joined(
      Float64Array,
      versions.map((version) => version.values),
    );
    const scale = values.some((value) => value < 0) ? undefined : variable.transform;
    return asKind({ ...versions[0], values, transform: scale }, kinds[j]);
  });
  const weighting = weightingOf(weights, rows);
  const survey = readSurvey(
    { ...withoutCodes(first, prepared.preparation.missingCodes), subpopulation: first.subpopulation },
    given,
    rows,
    weighting.weights,
  );
  const share = weighting.weights.map((weight) => weight / count);
  const shares = joined(Float64Array, new Array<Float64Array>(count).fill(share));
  const columns = modelColumns(stacked, kinds, shares, robust);
  const { described, terms } = read.toTerms(shares);
  const items = toDataset(columns, stacked, shares, (row) => rowPlace(first, rows[row % rows.length]));
  const together = { ...items, ...terms };
  const versions = Array.from({ length: count }, (_, version) => {
    if (count === 1) return together;
    const places = rows.map((__, at) => version * rows.length + at);
    return { ...pickRows(together, places), weights: weighting.weights };
  });

  const gapped = profiles.map((profile, j) => ({
    ...profile,
    variable: {
      ...(supplied ? suppliedGaps(supplied, profile.variable.name, rows).variable : profile.variable),
      transform: stacked[j].transform,
    },
  }));
  const numbers = gapped.filter((_, j) => kinds[j] === 'continuous');
  const shapes = [
    ...unknownOrderWarnings(prepared.table, columns),
    ...skewedWarning(numbers.filter(({ variable }) => !variable.transform)),
    ...pileWarnings(numbers, 'A pile draws a class of its own. Make such a column "censored" in `kinds`.'),
  ];
  const withRemedy = (warnings: Warning[]) => withCodesRemedy(warnings, supplied && IMPUTE_AGAIN);
  const found = withRemedy(asFindings(prepared.roles.warnings, given.farValues));
  // With every row of the table, and with the codes of a nominal column as categories.
  const variables = gapped.map(({ variable }, j) => {
    const whole = supplied
      ? toVariable(table, findColumn(table.columns, variable.name, 'columns'))
      : variable;
    const isNominal = given.predictiveValue && kinds[j] === 'nominal';
    return isNominal ? asKind(whole, kinds[j]) : { ...whole, transform: variable.transform };
  });
  const outcomes = planOutcomes(table, related, given, { variables, imputes: true });
  return {
    table,
    outcomes: { ...outcomes, warnings: withRemedy(outcomes.warnings) },
    roles: {
      ...prepared.roles,
      warnings: [
        ...found,
        ...shapes,
        ...withRemedy(read.warnings),
        ...(weights?.warnings ?? []),
        ...(survey?.warnings ?? []),
        ...thinLevelsWarning(read.variables, survey && pickDesign(survey.design, rows), weighting.weights),
      ],
    },
    findings: { ...prepared.findings, profiles: gapped },
    preparation: { ...prepared.preparation, transforms: transformSteps(stacked) },
    columns,
    variables,
    weights,
    survey,
    covariates: described,
    rows,
    lacking,
    groups: readGroups(table, given, { rows, weighting, survey, columns, data: together }),
    weighting,
    versions,
    ...mergeEqualRows(together),
    supplied,
    remedies: { transform, farValues },
    jacobian: logJacobian(columns, stacked, together),
  };
}
