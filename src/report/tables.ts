import type { Context } from '../drawing/context.js';
import { type Content, type Markup, markup } from '../drawing/markup.js';
import { colorOf } from '../drawing/style.js';
import type { TextTable } from '../methods/contract/telling.js';
import { regressionTable } from '../methods/words/sentences.js';
import type { Clustering } from '../result/clustering.js';
import { figure, pValue, percent, withCommas } from '../runtime/words.js';
import type { PooledRegression } from '../synthesize/pool-regression.js';

function table(head: Content[], rows: Content[][]): Markup {
  const line = ([name, ...cells]: Content[]) =>
    markup`<tr><th scope="row">${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  return markup`<div class="wide"><table><thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${rows.map(line)}</tbody></table></div>`;
}

/** With the same decimals along the row: three figures of its largest standard deviation. */
function meanCells(means: (number | null)[], sds: (number | null)[]): string[] {
  const largest = (values: (number | null)[]) => Math.max(...values.map((value) => Math.abs(value ?? 0)));
  const exponent = Number((largest(sds) || largest(means)).toExponential().split('e')[1]);
  const written = (value: number | null) =>
    value === null || exponent < -6 ? figure(value) : value.toFixed(Math.max(0, 2 - exponent));
  return means.map((mean, c) => (mean === null ? '-' : `${written(mean)} (${written(sds[c])})`));
}

export function descriptionSection(result: Clustering, context: Context): Content {
  const { columns, note, skipped } = result.description;
  if (columns.length === 0) return null;
  const rows = columns.flatMap(({ column, clustered, missing, levels, raw }): Content[][] => {
    const unit = context.unitOf(column);
    const line = (cells: Content[]) => [
      markup`${column}${unit && ` (${unit})`}${clustered && '\u00a0†'}`,
      ...cells,
      percent(missing),
      pValue(raw.p) + (raw.sparse ? '\u00a0‡' : ''),
    ];
    if (raw.means) return [line(meanCells(raw.means, raw.sds ?? []))];
    return [
      line(raw.counts.map(() => '')),
      ...(raw.shares ?? []).map((shares, at) => [
        markup`<span class="level">${String(levels?.[at])}</span>`,
        ...shares.map((share, c) =>
          share === null ? '-' : `${withCommas(Math.round(share * raw.counts[c]))} (${percent(share)})`,
        ),
        '',
        '',
      ]),
    ];
  });
  const heads = context.groups.map(
    (name, c) =>
      markup`<span class="key" style="color:${colorOf(c)}">■</span> ${name}<br>n = ${withCommas(result.sizes[c])}`,
  );
  return markup`<h2>The clusters, described</h2>
${table(['Variable', ...heads, 'Missing', 'p'], rows)}
<p class="note">Mean (standard deviation) or count (share) of the observed values, with p from one-way ANOVA or the chi-square test.
${columns.some(({ clustered }) => clustered) && `†\u00a0Clustered. ${note}`}
${columns.some(({ raw }) => raw.sparse) && '‡\u00a0Some expected count is below 5, so this p is unreliable.'}
${skipped.map(({ column, reason }) => `Not described: ${column} (${reason}). `)}</p>`;
}

export function regressionSection(regression: PooledRegression | null): Content {
  if (!regression) return null;
  const { title, head, rows } = regressionTable(regression);
  return markup`<h2>Outcome</h2><p>${title}.</p>${table(head, rows)}`;
}

const LONGEST_SETTING = 2000;

export function settingsList(settings: object): Markup {
  const items = Object.entries(settings).map(([name, value]) => {
    const text = JSON.stringify(value, null, 1).replace(/\n */g, ' ');
    return markup`<li>${name}: ${text.length > LONGEST_SETTING ? '(too long to print; see the result)' : text}</li> `;
  });
  return markup`<ul class="settings">${items}</ul>`;
}

export function modelSection(tables: TextTable[]): Content {
  const filled = tables.filter(({ rows }) => rows.length > 0);
  if (filled.length === 0) return null;
  return markup`<h2>The model</h2>${filled.map(
    ({ title, note, head, rows }) =>
      markup`<h3>${title}</h3>${table(head, rows)}${note && markup`<p class="note">${note}</p>`}\n`,
  )}`;
}
