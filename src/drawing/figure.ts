import { type FigureLayout, draw } from './draw.js';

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

/** A list of one figure, or of none if it has no panel. @internal */
export function drawFigure({ name, title, caption, ...layout }: Wording & FigureLayout): Figure[] {
  return layout.panels.length > 0 ? [{ name, title, caption, svg: draw(title, layout) }] : [];
}
