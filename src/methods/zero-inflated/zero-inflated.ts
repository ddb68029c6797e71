import type { VariantFit } from '../../cluster/zero-inflated/fit-variants.js';
import type { ZeroMixture, Distribution, Variant } from '../../cluster/zero-inflated/mixture.js';
import { isAllZero } from '../../cluster/zero-inflated/starts.js';
import { clusterCount, clusterSizes, rankBySize } from '../../data/labels.js';
import { toRowArrays } from '../../data/matrix.js';
import { columnSettings, readCategories } from '../../data/roles.js';
import { type Data, toTable } from '../../data/to-table.js';
import { keepRows } from '../../data/variable.js';
import { type Missingness, describeMissingness } from '../../impute/missingness.js';
import { checkColumns } from '../../checks/role-checks.js';
import { tableOptions } from '../../prepare/options.js';
import { frozenFor } from '../../prepare/preparation.js';
import { prepare } from '../../prepare/prepare.js';
import { remedySettings } from '../../prepare/remedy.js';
import { type Clustering, leftOut } from '../../result/clustering.js';
import { CAPS } from '../../runtime/caps.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import { readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { counted } from '../../runtime/words.js';
import { assessStructure } from '../../structure/assess.js';
import { describeTable } from '../../synthesize/describe.js';
import { winners } from '../../synthesize/vote.js';
import { clusterStability } from '../../validate/cluster-stability.js';
import { atLimitWarning, onlyKReason, resolveRange } from '../../cluster/k-range.js';
import { outcomeColumns, planOutcomes } from '../../outcome/plan.js';
import { type Related, relate } from '../../outcome/relate.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import { type ZeroInflatedModel, groupPosterior } from './model.js';
import { DEFAULT_RANGE, type ZeroInflatedOptions, zeroInflatedOptions } from './options.js';
import { overdispersionWarning } from './overdispersion.js';
import { type ZeroInflatedParameters, describeMixture } from './parameters.js';
import { planVariants } from './plan.js';
import { refitTask } from './refit.js';
import { checkValues, distinctRows, floorWarning, minimaOf, subtractMinima } from './rows.js';
import { type FitSummary, OPERATIONS_PER_CELL, type SelectionRow, searchVariants } from './search.js';

/** `certainty` is the posterior probability of a subject's group. */
export interface ZeroInflatedResult extends Clustering, Related {
  method: 'zeroInflated';
  /** The best fit at each k. */
  selection: SelectionRow[];
  /** Every fit. */
  fits: FitSummary[];
  family: Distribution['family'];
  /** The model that was chosen. */
  variant: Omit<Variant, 'k'> & Pick<Distribution, 'zeros'>;
  /** The label of the rows that are zero in every variable, which is k; null if there are none. `sizes` counts them last. */
  allZeroCluster: number | null;
  /** On the data's own scale. */
  logLikelihood: number;
  parameterCount: number;
  parameters: ZeroInflatedParameters;
  /** Per subject and group, as in `sizes`. Null for a subject left out. */
  posterior: (number[] | null)[];
  iterations: number;
  missingness: Missingness;
  model: ZeroInflatedModel;
}

/**
 * Clusters amounts or counts with piles of zeros, by mixtures of zero-inflated log-normal or Poisson distributions
 * (Thanataveerat's thesis), fitted by exact maximum likelihood. Missing cells are integrated out.
 *
 * @example
 * const { k, labels, parameters } = await zeroInflated(rows, { columns: ['walking', 'cycling', 'sport'] });
 */
export async function zeroInflated(data: Data, options?: ZeroInflatedOptions): Promise<ZeroInflatedResult> {
  const given = readOptions(options, zeroInflatedOptions);
  const { select } = given;
  const job = new Job(given);
  job.forecast.foresee([
    ['fitting mixtures', 25],
    ['fitting mixtures', 35],
    ['fitting mixtures', 35],
    ['finishing', 5],
    ...structureStages(given),
    ...stabilityStages(given, 1),
  ]);
  const source = readCategories(toTable(data), given);
  const related = outcomeColumns(source, given, given.columns);
  const { table, roles, findings, preparation } = prepare(source, given, {
    reserved: related.all,
    categories: 'never',
    shapes: (profiles) => floorWarning(profiles, given.minimum),
  });
  const outcomes = planOutcomes(table, related, given, { variables: roles.variables, imputes: false });
  const minima = minimaOf(roles.variables, given.minimum);
  const variables = subtractMinima(roles.variables, minima);
  const family =
    given.family ??
    (variables.some(({ values }) => values.some((value) => value % 1 > 0)) ? 'lognormal' : 'poisson');
  checkValues(table, variables, minima, family);
  const { rows, positions } = distinctRows(variables, given.start);
  const { settings, warnings } = planVariants(given, family, variables, rows, job.seed);

  const labelled = given.start && clusterCount(given.start);
  const positive = rows.weights.filter((_, row) => !isAllZero(rows, row)).length;
  const range = resolveRange(given.k ?? labelled, DEFAULT_RANGE, positive, 'distinct nonzero row');
  const start =
    given.start &&
    distinctStart(given.start, positions, rows.count, labelled === range.min && labelled === range.max);
  checkMemory(
    8 * rows.count * (2 * rows.p + 4 + 4 * (7 * range.max + 1)),
    'Lower `k`, or take a sample of the rows.',
  );

  const search = { rows, range, start, settings };
  const { fit, selection, fits, chosen } = await searchVariants(job, search, select);
  const { k } = fit;
  const names = variables.map(({ name }) => name);
  const savedModel = ({ components, covariances }: ZeroMixture): ZeroInflatedModel => ({
    format: 1,
    method: 'zeroInflated',
    family,
    zeros: settings.zeros,
    k,
    variables: [...names],
    ...frozenFor(preparation, names),
    minima,
    components: JSON.parse(JSON.stringify(components)) as ZeroMixture['components'],
    covariances: covariances.map((matrix) => toRowArrays(matrix, rows.p)),
  });
  const likeliestGroups = (posterior: Float64Array) => {
    const distinct = winners(posterior, k + 1);
    return positions.map((position) => (position < 0 ? -1 : distinct[position]));
  };
  const fittedLabels = likeliestGroups(groupPosterior(savedModel(fit.estimates), rows)).filter(
    (label) => label < k,
  );
  const mixture = renumber(fit.estimates, rankBySize(fittedLabels, k));
  const model = savedModel(mixture);
  const chances = groupPosterior(model, rows);
  const labels = Array.from(likeliestGroups(chances));
  const groups = mixture.components.some(({ cluster }) => cluster < 0) ? k + 1 : k;
  const posterior = Array.from(positions, (position) =>
    position < 0 ? null : Array.from(chances.subarray(position * (k + 1), position * (k + 1) + groups)),
  );
  const certainty = posterior.map((row, at) => row && row[labels[at]]);
  const sizes = clusterSizes(labels, groups);
  const structure = given.structure ? await assessStructure(job, findings) : null;
  const stability = await clusterStability(job, {
    labels,
    k: groups,
    bootstraps: k > 1 ? given.bootstraps : 0,
    mostRows: CAPS.amountStability.rows,
    task: refitTask,
    inputFor: (sample, replicate) => ({
      variables: variables.map((variable) => keepRows(variable, sample)),
      variant: { k, parameters: fit.parameters, covariance: fit.covariance },
      settings: { ...settings, seed: job.seed + 1 + replicate },
    }),
    operations: (OPERATIONS_PER_CELL[family] / 3) * k * rows.p,
  });
  const abandoned = fits.filter((each) => each.abandoned).length;
  const atLimit = range.min < range.max && k === range.max;
  const { excluded, warnings: emptyWarnings } = leftOut(roles.ids.filter((_, row) => labels[row] < 0));
  const { id, columns, exclude } = columnSettings(roles, given);
  const result: Omit<ZeroInflatedResult, keyof Related> = {
    format: 1,
    version: VERSION,
    method: 'zeroInflated',
    k,
    reason:
      range.min === range.max
        ? onlyKReason(chosen)
        : `k = ${chosen} has the best ${select.toUpperCase()} of ${counted(fits.length, 'model')}${abandoned > 0 ? `, ${abandoned} of them given up before converging` : ''}.`,
    family,
    variant: { zeros: settings.zeros, parameters: fit.parameters, covariance: fit.covariance },
    selection,
    fits,
    sizes,
    stability,
    structure,
    allZeroCluster: groups > k ? k : null,
    variables: names,
    logLikelihood: fit.logLikelihood,
    parameterCount: fit.parameterCount,
    parameters: describeMixture(mixture, k, settings, names),
    iterations: fit.iterations,
    converged: fit.converged,
    ids: roles.ids,
    labels,
    certainty,
    posterior,
    missingness: describeMissingness(variables),
    description: describeTable(table, { labels, k: groups, clustered: names, id }),
    preparation,
    setAside: roles.setAside,
    excluded,
    warnings: [
      ...roles.warnings,
      ...checkColumns(table, 'zeroInflated', roles.variables),
      ...emptyWarnings,
      ...warnings,
      ...verdictWarnings({ k, sizes, stability, structure }),
      ...emptyClustersWarning(chosen, k),
      ...(atLimit ? [atLimitWarning(k)] : []),
      ...(family === 'poisson' ? overdispersionWarning(variables, labels, certainty, atLimit) : []),
      ...fitWarnings(fit),
    ],
    settings: {
      id,
      columns,
      exclude,
      ...remedySettings(preparation, given, tableOptions),
      structure: given.structure,
      bootstraps: given.bootstraps,
      k: range,
      select,
      minimum: Object.fromEntries(names.map((name, j) => [name, minima[j]])),
      start: given.start ? Array.from(given.start) : null,
      ...settings,
      covariance: family === 'poisson' ? null : settings.covariance,
    },
    model,
  };
  return relate(job, outcomes, result);
}

function distinctStart(
  labels: ArrayLike<number>,
  positions: Int32Array,
  count: number,
  matchesK: boolean,
): Int32Array {
  if (labels.length !== positions.length || !matchesK) {
    throw new LacunaError(
      'invalid-option',
      `\`start\` needs a label for each of the ${counted(positions.length, 'row')}, from 0 to \`k\` − 1.`,
    );
  }
  const start = new Int32Array(count);
  for (const [row, position] of positions.entries()) if (position >= 0) start[position] = labels[row];
  return start;
}

function renumber({ components, covariances }: ZeroMixture, ranks: Int32Array): ZeroMixture {
  return {
    components: components.map((component) => ({
      ...component,
      cluster: component.cluster < 0 ? -1 : ranks[component.cluster],
    })),
    covariances: covariances.map((_, rank) => covariances[ranks.indexOf(rank)]),
  };
}

function fitWarnings({ estimates: mixture, converged }: VariantFit): Warning[] {
  const collapsed =
    'In every model tried a variance fell to its floor, as it does on tied values, so the likelihood means little. Lower `k`.';
  const rising = 'The likelihood was still rising at the last iteration. Raise `maxIterations`.';
  if (mixture.collapsed) return [{ code: 'collapsed', message: collapsed }];
  return converged ? [] : [{ code: 'not-converged', message: rising }];
}
