// A manuscript as one HTML page that needs no other file and runs no script.
import { sumOf } from '../data/sum.js';
import { type Content, Markup, markup } from '../drawing/markup.js';
import { htmlHead } from './html-head.js';
import type { Block, Manuscript, Section } from './manuscript.js';
import { PAGE, type SetCell, TABLE, type TablePart, scaleOf } from './table-layout.js';

// A table is measured in ems, so that it is set alike on a screen and on paper.
const ems = (points: number) => `${(points / TABLE.fontSize).toFixed(2)}em`;

const POLICY = new Markup("default-src 'none'; style-src 'unsafe-inline'; img-src data:");

const STYLES = new Markup(`
@page { margin: ${PAGE.margin}pt }
body { max-width: 744px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 Helvetica, Arial, 'Liberation Sans', sans-serif; color: #222; background: white; overflow-wrap: break-word }
h1 { font-size: 1.7em; line-height: 1.2; margin: 0 }
h2 { font-size: 1.2em; margin: 1.8em 0 0.6em; border-bottom: 1px solid #ccc }
h3 { font-size: 1.05em; margin: 1.6em 0 0.4em }
h1, h2, h3, .caption, .variable { break-after: avoid }
.headline { font-size: 1.2em; font-weight: bold; margin: 0.4em 0 }
.groups, .references, .settings { list-style: none; padding: 0 }
.groups li, .references li { padding-left: 1.1em; text-indent: -1.1em; margin: 0.3em 0 }
.warnings { border-left: 4px solid #222; background: #f4f4f4; padding: 0.5em 1em 0.5em 2em }
.warnings li + li { margin-top: 0.4em }
figure, .table { margin: 1.6em 0 }
figure, tr, .short, .footnotes { break-inside: avoid }
svg { display: block; width: 100%; height: auto }
figcaption, .caption, .references, .notes { font-size: 0.9em }
.caption { margin: 0 0 0.4em }
.note, .footnotes, .settings { font-size: 0.8em; color: #444 }
.footnotes { break-before: avoid; margin-top: 0.4em }
.footnotes p { margin: 0.15em 0 }
.wide { overflow-x: auto }
.wide + .wide { margin-top: 1em }
table { border-collapse: collapse; table-layout: fixed; font-size: 13px; line-height: 1.3; border-block: 1.5px solid }
table.small { font-size: 11.5px }
thead { border-bottom: 1px solid }
thead th { vertical-align: bottom; white-space: pre-line }
th, td { padding: 0.25em ${ems(TABLE.padding)}; text-align: center; vertical-align: top }
tr > :first-child { text-align: left }
.spanner { border-bottom: 1px solid #888 }
tbody th { font-weight: normal }
.variable th { font-weight: bold }
.level th { padding-left: ${ems(TABLE.padding + TABLE.indent)} }
sup { line-height: 0; font-weight: normal; font-style: italic }
.settings { columns: 2 18em; font-family: monospace; overflow-wrap: anywhere }
@media screen and (max-width: 640px) {
  svg { min-width: 600px }
  table { font-size: 12px }
}
@media print {
  body { max-width: ${PAGE.textWidth}pt; margin: 0 auto; padding: 0; font-size: 10pt; line-height: 1.4 }
  table { font-size: ${TABLE.fontSize}pt }
  table.small { font-size: ${TABLE.smallFontSize}pt }
  svg { max-height: 560pt }
  .wide { overflow: visible }
  .supplement { break-before: page }
}
`);

// A table with no more rows than this is kept on one page.
const SHORT_TABLE = 20;

const cellText = ({ text, marks }: SetCell) => markup`${text}${marks && markup`<sup>${marks}</sup>`}`;

/** It scrolls on a narrow screen, so a keyboard has to reach it. */
const scrolling = (label: string, content: Content) =>
  markup`<div class="wide" tabindex="0" role="group" aria-label="${label}">${content}</div>`;

/** A screen reader has the caption. The marks' own labels, such as "dot", would tell it nothing. */
const picture = (svg: string) => markup`<div aria-hidden="true">${new Markup(svg)}</div>`;

function tablePart({ isSmall, widths: inPoints, spanners, head, rows }: TablePart): Markup {
  const widths = inPoints.map((width) => width / scaleOf(isSmall));
  const over = spanners.map(({ title, count }) =>
    title
      ? markup`<th class="spanner" scope="colgroup" colspan="${count}">${title}</th>`
      : markup`<td colspan="${count}"></td>`,
  );
  const heads = head.map((cell) =>
    cell.text ? markup`<th scope="col">${cellText(cell)}</th>` : markup`<td></td>`,
  );
  const lines = rows.map(
    ({ kind, cells: [name, ...cells] }) =>
      markup`<tr class="${kind}"><th scope="row">${cellText(name)}</th>${cells.map((cell) => markup`<td>${cellText(cell)}</td>`)}</tr>\n`,
  );
  const columns = widths.map((width) => markup`<col style="width:${ems(width)}">`);
  return markup`<table${isSmall && markup` class="small"`} style="width:${ems(sumOf(widths))}"><colgroup>${columns}</colgroup><thead>${over.length > 0 && markup`<tr>${over}</tr>`}<tr>${heads}</tr></thead><tbody>${lines}</tbody></table>`;
}

function tableBlock({
  label,
  name,
  title,
  parts,
  footnotes,
  note,
}: Extract<Block, { kind: 'table' }>): Markup {
  const isShort = parts.length * parts[0].rows.length <= SHORT_TABLE;
  const below = [
    note && markup`<p>${note}</p>`,
    footnotes.map(({ mark, text }) => markup`<p><sup>${mark}</sup> ${text}</p>`),
  ];
  return markup`<div class="table${isShort && ' short'}" id="table-${name}"><p class="caption"><b>${label}.</b> ${title}</p>
${parts.map((part) => scrolling(label, tablePart(part)))}<div class="footnotes">${below}</div></div>`;
}

function blockOf(block: Block): Markup {
  switch (block.kind) {
    case 'table':
      return tableBlock(block);
    case 'figure':
      return markup`<figure id="${block.name}">${scrolling(block.label, picture(block.svg))}<figcaption><b>${block.label}. ${block.title}.</b> ${block.caption}</figcaption></figure>`;
    case 'groups':
      return markup`<ul class="groups">${block.items.map(({ color, text }) => markup`<li><span aria-hidden="true" style="color:${color}">■</span> ${text}</li>`)}</ul>`;
    default:
      return 'items' in block
        ? markup`<ul class="${block.kind}">${block.items.map((item) => markup`<li>${item}</li> `)}</ul>`
        : markup`<p class="${block.kind}">${block.text}</p>`;
  }
}

function sectionsOf(sections: Section[], tag: 'h2' | 'h3'): Markup[] {
  return sections.map(
    ({ heading, blocks }) =>
      markup`<${tag}>${heading}</${tag}>\n${blocks.map((block) => markup`${blockOf(block)}\n`)}`,
  );
}

export function htmlOf({ title, sections, supplement }: Manuscript): string {
  return markup`${htmlHead(title, POLICY, STYLES)}
<body>
<main>
<h1>${title}</h1>
${sectionsOf(sections, 'h2')}
<section class="supplement">
<h2>Supplement</h2>
${sectionsOf(supplement, 'h3')}
</section>
</main>
</body>
</html>
`.text;
}
