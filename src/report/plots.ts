import type { ImputationSummary } from '../methods/study.js';
import { randHeatMap, silhouettes } from './figures/agreement.js';
import { certainty, profiles, sizes } from './figures/clusters.js';
import { courses } from './figures/courses.js';
import { bicByModel, critCFBoxes, evidenceByK, variableFrequencies } from './figures/evidence.js';
import { chainTraces, missingPattern, observedAndImputed } from './figures/gaps.js';
import { visitFigures } from './figures/visits.js';
import { zeroFigures } from './figures/zeros.js';
import {
  type Context,
  type Figure,
  type PlotOptions,
  type Reportable,
  plotRules,
  withContext,
} from './subject.js';

function imputationFigures(
  { diagnostics, convergence }: Pick<ImputationSummary, 'diagnostics' | 'convergence'>,
  context: Context,
) {
  return [observedAndImputed(diagnostics, context), chainTraces(diagnostics, convergence, context)];
}

export function figuresOf(result: Reportable, context: Context): Figure[] {
  if (result.method === 'impute')
    return [missingPattern(result.missingness), ...imputationFigures(result, context)].flat();
  const shared = [sizes(result), certainty(result), evidenceByK(result)];
  if (result.method === 'clusterTrajectories')
    return [visitFigures(result, context), ...shared, silhouettes(result), randHeatMap(result)].flat();
  return [
    profiles(result),
    courses(result, context),
    result.method === 'zeroInflated' ? zeroFigures(result, context) : [],
    ...shared,
    ...(result.method === 'miKMeans' ? [critCFBoxes(result), variableFrequencies(result)] : []),
    result.method === 'zeroInflated' ? bicByModel(result) : [],
    missingPattern(result.missingness),
    ...('imputation' in result ? imputationFigures(result.imputation, context) : []),
  ].flat();
}

/**
 * Every plot that suits a result, as SVG text.
 *
 * @example
 * const { svg } = plots(result).find(({ name }) => name === 'profiles');
 */
export function plots(result: Reportable, options?: PlotOptions): Figure[] {
  return withContext(result, options, plotRules, (context) => figuresOf(result, context));
}
