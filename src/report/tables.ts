import { type Content, type Markup, markup } from '../drawing/markup.js';
import { colorOf } from '../drawing/style.js';
import type { TextTable } from '../result/text-table.js';
import type { Clustering } from '../result/clustering.js';
import { INDENT } from './description.js';

function table(head: Content[], rows: Content[][]): Markup {
  const line = ([name, ...cells]: Content[]) =>
    markup`<tr><th scope="row">${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  return markup`<div class="wide"><table><thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${rows.map(line)}</tbody></table></div>`;
}

const noteOf = (note: string | undefined) => note && markup`<p class="note">${note}</p>`;

export function descriptionSection({ title, head, rows, note }: TextTable, { sizes }: Clustering): Content {
  if (rows.length === 0) return null;
  const heads = head.map((text, at) =>
    at > 0 && at <= sizes.length
      ? markup`<span class="key" style="color:${colorOf(at - 1)}">■</span> ${text}`
      : text,
  );
  const indented = rows.map(([name, ...cells]) => [
    name.startsWith(INDENT) ? markup`<span class="level">${name.slice(INDENT.length)}</span>` : name,
    ...cells,
  ]);
  return markup`<h2>${title}</h2>\n${table(heads, indented)}\n${noteOf(note)}`;
}

const LONGEST_SETTING = 2000;

export function settingsList(settings: object): Markup {
  const items = Object.entries(settings).map(([name, value]) => {
    const text = JSON.stringify(value, null, 1).replace(/\n */g, ' ');
    return markup`<li>${name}: ${text.length > LONGEST_SETTING ? '(too long to print; see the result)' : text}</li> `;
  });
  return markup`<ul class="settings">${items}</ul>`;
}

export function tablesSection(heading: string, tables: TextTable[]): Content {
  if (tables.length === 0) return null;
  return markup`<h2>${heading}</h2>${tables.map(({ title, note, head, rows }) => markup`<h3>${title}</h3>${table(head, rows)}${noteOf(note)}\n`)}`;
}
