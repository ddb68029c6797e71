// Observable Plot's drawings as SVG text.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom/worker';
import { type Markup, markup } from './markup.js';
import { LINE_HEIGHT } from './wrap.js';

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

/** It always uses linkedom, so that it works in a worker too. */
export function plotted(options: Plot.PlotOptions): Element {
  const { document } = parseHTML('<!doctype html><html></html>');
  return Plot.plot({ ...options, document, figure: false });
}

/** The contents of a plot, moved to (x, y). */
export function placed(plot: Element, x: number, y: number): Markup {
  const parts = [...plot.children].filter(({ localName }) => localName !== 'style');
  return markup`<g transform="translate(${x},${y})">${parts.map(serialized)}</g>`;
}

/** `y` is the baseline of the first line. */
export function textLines(lines: readonly string[], x: number, y: number, style: Markup): Markup {
  const spans = lines.map((line, at) => markup`<tspan x="${x}" y="${y + at * LINE_HEIGHT}">${line}</tspan>`);
  return markup`<text x="${x}" y="${y}" ${style}>${lines.length > 1 ? spans : lines}</text>`;
}
