import { type Layout, type Panel, draw } from './draw.js';

export interface Figure {
  /** Stable, for programs and file names. */
  name: string;
  title: string;
  /** How to read it. */
  caption: string;
  /** A whole SVG document. */
  svg: string;
}

export type Wording = Omit<Figure, 'svg'>;

/** A list of one figure, or of none if there is nothing to draw. @internal */
export function figureOf(words: Wording, panels: readonly Panel[], layout: Layout = {}): Figure[] {
  return panels.length > 0 ? [{ ...words, svg: draw(words.title, panels, layout) }] : [];
}

/** Panels per row, so that few are left over. */
export function across(panels: number): number {
  return panels === 4 ? 2 : Math.max(1, Math.min(3, panels));
}
