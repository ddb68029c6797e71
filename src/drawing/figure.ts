import { type FigureLayout, draw } from './draw.js';

export interface Figure {
  /** Stable, for programs and file names. */
  name: string;
  title: string;
  /** How to read it. */
  caption: string;
  /** A whole SVG document. */
  svg: string;
  /** It repeats another figure, so a report leaves it out, and only `plots` has it. @internal */
  isRedundant?: true;
}

export type Wording = Omit<Figure, 'svg'>;

/** No figure if there is no panel. What does not fit on a page goes on in `name-part-2` and so on. @internal */
export function drawFigure({ name, title, caption, ...layout }: Wording & FigureLayout): Figure[] {
  const pages = layout.panels.length > 0 ? draw(title, layout) : [];
  return pages.map((svg, at) => ({
    name: at > 0 ? `${name}-part-${at + 1}` : name,
    title: pages.length > 1 ? `${title} (part ${at + 1} of ${pages.length})` : title,
    caption,
    svg,
  }));
}
