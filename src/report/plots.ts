import type { Figure } from '../drawing/figure.js';
import { checkOptions } from '../runtime/options.js';
import type { Reportable } from './account.js';
import { type PlotOptions, plotOptions } from './options.js';
import { withAccount } from './read-result.js';

/**
 * Every plot that suits a result, as SVG text.
 *
 * @example
 * const { svg } = plots(result).find(({ name }) => name === 'profiles');
 */
export function plots(result: Reportable, options?: PlotOptions): Figure[] {
  return withAccount(result, checkOptions(options, plotOptions), ({ figures }) => figures);
}
