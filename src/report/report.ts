import type { Figure } from '../drawing/figure.js';
import { Markup, markup } from '../drawing/markup.js';
import { colorOf } from '../drawing/style.js';
import { setAsideLines } from '../summary/sentences.js';
import type { Clustering } from '../result/clustering.js';
import { checkOptions } from '../runtime/options.js';
import type { Account } from './account.js';
import type { Reportable } from './analyses.js';
import { type PlotOptions, type ReportOptions, plotOptions, reportOptions } from './options.js';
import { withAccount } from './read-result.js';
import { descriptionSection, settingsList, tablesSection } from './tables.js';

const STYLES = new Markup(`
body { max-width: 720px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 Helvetica, Arial, sans-serif; color: #222; background: white; overflow-wrap: break-word }
h1 { font-size: 1.6rem; margin-bottom: 0 }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ccc; break-after: avoid }
.headline { font-size: 1.25rem; font-weight: bold }
.groups { list-style: none; padding: 0 }
.groups li { padding-left: 1.1em; text-indent: -1.1em; margin: 0.3em 0 }
.warnings { border-left: 4px solid #222; background: #f4f4f4; padding: 0.5rem 1rem 0.5rem 2rem }
figure { margin: 1.8rem 0; break-inside: avoid }
svg { max-width: 100%; height: auto; max-height: 24cm }
figcaption, .note, .settings { font-size: 0.85rem; color: #444 }
.wide { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: 0.8rem; border-block: 1.5px solid; font-variant-numeric: tabular-nums }
thead { border-bottom: 1px solid }
tr { break-inside: avoid }
th, td { padding: 0.2rem 0.4rem; text-align: right }
table:has(th:nth-child(12)) :is(th, td) { padding-inline: 0.15rem; font-size: 0.72rem; white-space: nowrap }
th:first-child { text-align: left }
tbody th { font-weight: normal }
.level { padding-left: 1em }
.settings { columns: 2; font-family: monospace; list-style: none; padding: 0; overflow-wrap: anywhere }
@media print { body { margin: 0 auto; font-size: 11pt } .wide { overflow: visible } }
`);

/**
 * A result as one HTML page that needs no other file and runs no script.
 *
 * @example
 * const html = report(result, { data, units: { systolic: 'mmHg' } });
 */
export function report(result: Reportable, options?: ReportOptions): string {
  const given = checkOptions(options, reportOptions);
  return withAccount(result, given, (account) => pageOf(result, account, given));
}

/**
 * Every plot that suits a result, as SVG text.
 *
 * @example
 * const { svg } = plots(result).find(({ name }) => name === 'profiles');
 */
export function plots(result: Reportable, options?: PlotOptions): Figure[] {
  return withAccount(result, checkOptions(options, plotOptions), ({ figures }) => figures);
}

/** @internal */
export function pageOf(result: Reportable, account: Account, given: ReportOptions): string {
  const { title = account.title } = given;
  const { headline, groups, paragraphs } = account;
  const warnings = result.warnings.map(({ message }) => markup`<li>${message}</li>`);
  const figures = account.figures.map(
    ({ name, title, caption, svg }, at) =>
      markup`<figure id="${name}">${new Markup(svg)}<figcaption><b>Figure ${at + 1}. ${title}.</b> ${caption}</figcaption></figure>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLES}</style>
</head>
<body>
<h1>${title}</h1>
<p class="headline">${headline}</p>
<ul class="groups">${groups.map((words, c) => markup`<li><span style="color:${colorOf(c)}">■</span> ${words}</li>`)}</ul>
${paragraphs.map((words) => markup`<p>${words}</p>`)}
${warnings.length > 0 && markup`<h2>Warnings</h2><ul class="warnings">${warnings}</ul>`}
${figures.length > 0 && markup`<h2>Figures</h2>\n${figures}`}
${tablesSection('The model', account.tables)}
${account.description && descriptionSection(account.description, result as Clustering)}
${tablesSection('Outcome', account.outcomes)}
<h2>Methods</h2>
<p>${account.methods}</p>
<p class="note">[1] ${account.citation}</p>
<h2>Settings</h2>
<p class="note">These options repeat the run. ${setAsideLines(result.setAside).join(' ')}</p>
${settingsList(result.settings)}
</body>
</html>
`.text;
}
