import type { Figure } from '../drawing/figure.js';
import { checkOptions } from '../runtime/options.js';
import type { Reportable } from './analyses.js';
import { htmlOf } from './html.js';
import { manuscriptOf } from './manuscript.js';
import { type PlotOptions, type ReportOptions, plotOptions, reportOptions } from './options.js';
import { withAccount } from './read-result.js';

/**
 * A result as one HTML page that needs no other file and runs no script.
 *
 * @example
 * const html = report(result, { data, units: { systolic: 'mmHg' } });
 */
export function report(result: Reportable, options?: ReportOptions): string {
  const given = checkOptions(options, reportOptions);
  return withAccount(result, given, (account) => htmlOf(manuscriptOf(result, account, given.title)));
}

/**
 * Every plot that suits a result, as SVG text.
 *
 * @example
 * const { svg } = plots(result).find(({ name }) => name === 'profiles');
 */
export function plots(result: Reportable, options?: PlotOptions): Figure[] {
  const given = checkOptions(options, plotOptions);
  return withAccount(result, given, ({ exhibits }) => exhibits.flatMap(({ figures }) => figures));
}
