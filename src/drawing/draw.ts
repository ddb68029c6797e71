// Observable Plot's drawings as SVG text, alone or as small multiples under a legend.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom/worker';
import { rounded } from '../runtime/words.js';
import { Markup, markup } from './markup.js';
import { INK } from './style.js';

const WIDTH = 720;
const LETTER_WIDTH = 6.2;
const LEGEND_ROW = 20;
const TITLE_ROW = 26;
const MARGINS = { marginTop: 10, marginRight: 18, marginBottom: 42, marginLeft: 60 };

export interface Panel extends Plot.PlotOptions {
  heading?: string;
}

export interface LegendEntry {
  label: string;
  marks: Plot.Markish[];
}

export interface FigureLayout {
  panels: readonly Panel[];
  /** Panels per row. By default up to three, so that few are left over. */
  across?: number;
  /** Of each panel. */
  height?: number;
  legend?: LegendEntry[];
}

export function shortened(text: string, most = 32): string {
  const letters = [...text];
  return letters.length > most
    ? `${letters.slice(0, most / 2).join('')}…${letters.slice(1 - most / 2).join('')}`
    : text;
}

/** A band or point axis over the positions of `labels`, which may therefore repeat. */
export function namedAxis(labels: readonly string[], label: string | null = null): Plot.ScaleOptions {
  return { domain: [...labels.keys()], tickFormat: (at: number) => shortened(labels[at]), label };
}

/** The margin that such an axis needs on the left. */
export function roomFor(labels: readonly string[]): number {
  return 24 + LETTER_WIDTH * labels.reduce((most, label) => Math.max(most, shortened(label).length), 4);
}

/** The options of a panel that has a row for each of these names. */
export function namedRows(names: readonly string[], scale: Plot.ScaleOptions = {}): Panel {
  return { marginLeft: roomFor(names), y: { ...namedAxis(names), ...scale } };
}

export const SHARE_AXIS = { tickFormat: (share: number) => `${Number((100 * share).toPrecision(4))}%` };

/** Ticks for a range of whole numbers. */
export const WHOLE_AXIS = { tickFormat: (value: number) => (Number.isInteger(value) ? String(value) : '') };

/** Numbers written out, where a format of Plot's would round 25 to 3e+1. Only below a millionth is there an exponent. */
export const PLAIN_AXIS = { tickFormat: (value: number) => rounded(value, 12).replace(/^-/, '−') };

const RAISED_DIGITS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Written out while that fits in the margin, and beyond it as 2×10⁶. */
function logTick(value: number): string {
  if (value >= 1e-4 && value < 1e6) return PLAIN_AXIS.tickFormat(value);
  const [digits, exponent] = Number(rounded(value, 12)).toExponential().split(/e\+?/);
  const raised = exponent.replace('-', '⁻').replace(/\d/g, (digit) => RAISED_DIGITS[Number(digit)]);
  return `${digits === '1' ? '' : `${digits}×`}10${raised}`;
}

/** Plain numbers at the powers of ten, where Plot would write 0.01 as 10m. */
export const LOG_AXIS = { type: 'log', tickFormat: logTick } as const;

const GEOMETRY = /^(d|transform|[cr]?[xy][12]?|width|height)$/;

function serialized(node: Node): Markup {
  if (node.nodeType !== node.ELEMENT_NODE) return markup`${node.textContent}`;
  const { localName, attributes, childNodes } = node as Element;
  const pairs = [...attributes].map(({ name, value }) => {
    const short = GEOMETRY.test(name) ? value.replace(/(\.\d\d)\d+/g, '$1') : value;
    return markup` ${name}="${short}"`;
  });
  return markup`<${localName}${pairs}>${[...childNodes].map(serialized)}</${localName}>`;
}

/** The contents of a plot, moved to (x, y). It always uses linkedom, so that it works in a worker too. */
function placed(options: Plot.PlotOptions, x: number, y: number): Markup {
  const { document } = parseHTML('<!doctype html><html></html>');
  const svg = Plot.plot({ ...options, document, figure: false });
  const parts = [...svg.children].filter(({ localName }) => localName !== 'style');
  return markup`<g transform="translate(${x},${y})">${parts.map(serialized)}</g>`;
}

function legendOf(entries: readonly LegendEntry[]): { height: number; parts: Markup[] } {
  let [x, y] = [0, 0];
  const parts = entries.map(({ label, marks }) => {
    const text = shortened(label, 48);
    const width = 44 + LETTER_WIDTH * text.length;
    if (x + width > WIDTH) [x, y] = [0, y + LEGEND_ROW];
    const sample = { width: 26, height: 16, margin: 1, axis: null, x: { domain: [0, 1] }, marks };
    const part = markup`${placed(sample, x, y)}<text x="${x + 30}" y="${y + 12}" text-anchor="start">${text}</text>`;
    x += width;
    return part;
  });
  return { height: entries.length > 0 ? y + LEGEND_ROW + 4 : 0, parts };
}

/** One SVG document. Each panel has its own scales. */
export function draw(title: string, layout: FigureLayout): string {
  const { panels, height = 260, legend = [] } = layout;
  const across = layout.across ?? (panels.length === 4 ? 2 : Math.min(3, panels.length));
  const key = legendOf(legend);
  const width = WIDTH / across;
  const top = panels.some(({ heading }) => heading) ? TITLE_ROW : 0;
  const parts = panels.map(({ heading, ...options }, at) => {
    const x = (at % across) * width;
    const y = key.height + Math.floor(at / across) * (height + top);
    const axis = { labelAnchor: 'center', labelArrow: false, tickSpacing: 55 } as const;
    const full: Plot.PlotOptions = {
      width,
      height,
      ...MARGINS,
      ...options,
      x: { ...axis, ...options.x },
      y: { ...axis, tickSpacing: 36, ...options.y },
    };
    const text = heading && shortened(heading, 2 * Math.floor(width / 14));
    return markup`${text && markup`<text x="${x + width / 2 + 20}" y="${y + TITLE_ROW - 5}" font-weight="bold">${text}</text>`}${placed(full, x, y + top)}`;
  });
  const total = key.height + Math.ceil(panels.length / across) * (height + top);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 ${WIDTH} ${total}" width="${WIDTH}" height="${total}" font-family="Helvetica, Arial, sans-serif" font-size="11" text-anchor="middle" color="${INK}" fill="currentColor"><title>${title}</title><rect width="100%" height="100%" fill="white"/>${key.parts}${parts}</svg>`
    .text;
}
