// Which models to fit.
import { COVARIANCE_MODELS } from '../../mixture/covariance/models.js';
import type { FitSettings } from '../../cluster/zero-inflated/fit-variants.js';
import { MOST_LATTICE_COST, planLattice } from '../../cluster/zero-inflated/lattice.js';
import { MOST_PATTERN_VARIABLES, type Rows, type Distribution } from '../../cluster/zero-inflated/mixture.js';
import { distinctValues } from '../../data/encoding.js';
import type { Variable } from '../../data/variable.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { WithDefaults } from '../../runtime/options.js';
import { counted, show } from '../../runtime/words.js';
import type { zeroInflatedOptions } from './options.js';

const MOST_VARIABLES = 100;

export function planVariants(
  given: WithDefaults<typeof zeroInflatedOptions>,
  family: Distribution['family'],
  variables: Variable[],
  rows: Rows,
  seed: number,
) {
  const { p } = rows;
  const invalid = (message: string) => new LacunaError('invalid-option', message);
  if (p > MOST_VARIABLES)
    throw new LacunaError(
      'too-large',
      `${counted(p, 'column')} pass this method's limit of ${MOST_VARIABLES}. Choose some with \`columns\`.`,
    );
  const flat =
    family === 'lognormal' && variables.find(({ values }) => distinctValues(values.filter(Boolean), 1));
  if (flat) {
    throw new LacunaError(
      'invalid-data',
      `The positive values of column ${show(flat.name)} are all the same, so they have no log-normal spread. Leave it out with \`exclude\`.`,
    );
  }
  if (family === 'poisson' && given.covariance)
    throw invalid('`covariance` has no use with the Poisson `family`. Leave it out.');

  const askedParameters = given.parameters && [given.parameters].flat();
  const needsPatterns = given.zeros === 'patterns' || askedParameters?.includes('shared') === false;
  const few = p <= MOST_PATTERN_VARIABLES;
  if (needsPatterns && (!few || given.zeros === 'independent')) {
    throw invalid(
      `Patterns of zeros need at most ${MOST_PATTERN_VARIABLES} columns and \`zeros\` "patterns". Leave out \`zeros\` and \`parameters\`.`,
    );
  }
  const costly =
    few &&
    family === 'poisson' &&
    given.zeros !== 'independent' &&
    planLattice(rows).cost > MOST_LATTICE_COST;
  if (costly && needsPatterns) {
    throw new LacunaError(
      'too-large',
      'These counts are too large for shared Poisson terms. Set `zeros` to "independent", or `family` to "lognormal".',
    );
  }
  const zeros = given.zeros ?? (few && !costly ? 'patterns' : 'independent');
  const severalPatterns = zeros === 'patterns' && p > 1 && rows.values.includes(0);
  const usualParameters: FitSettings['parameters'] = severalPatterns ? ['shared', 'by-pattern'] : ['shared'];
  const usualModels = p === 1 ? ['EII', 'VII'] : COVARIANCE_MODELS;
  const models: readonly string[] = [given.covariance ?? usualModels].flat();
  const settings: FitSettings = {
    family,
    zeros,
    parameters: needsPatterns || severalPatterns ? (askedParameters ?? usualParameters) : usualParameters,
    covariance: family === 'poisson' ? [] : COVARIANCE_MODELS.filter((model) => models.includes(model)),
    dropPatterns: given.dropPatterns,
    starts: given.starts,
    maxIterations: given.maxIterations,
    tolerance: given.tolerance,
    seed,
  };
  const message =
    'The counts are too large for shared Poisson terms, so the variables are independent within a cluster. The log-normal `family` would allow correlation.';
  const warnings: Warning[] = costly ? [{ code: 'no-shared-terms', message }] : [];
  return { settings, warnings };
}
