// Okabe and Ito's palette for colour-blind readers, with its yellow darkened to show on white.
const COLORS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000', '#b3a700'];
const DASHES = ['none', '7 4', '1 4', '9 4 1 4', '14 5'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;

export const COLOR_COUNT = COLORS.length;

/** For what is not a cluster. */
export const INK = '#222222';
export const GREY = '#a6a6a6';
export const PALE = '#ececec';
export const ACCENT = '#5e4fa2';

export const colorOf = (cluster: number): string => COLORS[cluster % COLORS.length];

/** Tells lines apart in black and white, and once the colours repeat. */
export const dashOf = (cluster: number): string => DASHES[cluster % DASHES.length];

/** Tells points apart in black and white, and once the colours repeat. */
export const symbolOf = (cluster: number) => SYMBOLS[cluster % SYMBOLS.length];

/** A fill, and the colour of text on it. */
export interface Shade {
  fill: string;
  ink: string;
}

// ColorBrewer's YlGnBu. It darkens steadily, so the order of the levels shows in black and white too.
const ORDERED = ['#ffffd9', '#c7e9b4', '#7fcdbb', '#41b6c4', '#1d91c0', '#225ea8', '#0c2c84'];
// From Paul Tol's muted palette, light and dark by turns.
const UNORDERED = [
  '#ddcc77',
  '#332288',
  '#88ccee',
  '#882255',
  '#dddddd',
  '#117733',
  '#cc6677',
  '#555555',
  '#44aa99',
];

const channelsOf = (color: string) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));

/** The red, green and blue at `part` of the way through these colours. */
export function blend(colors: readonly string[], part: number): number[] {
  const place = Math.max(0, Math.min(1, part)) * (colors.length - 1);
  const below = Math.min(colors.length - 2, Math.floor(place));
  const [from, to] = [channelsOf(colors[below]), channelsOf(colors[below + 1])];
  return from.map((channel, at) => Math.round(channel + (place - below) * (to[at] - channel)));
}

/** A shade for each level of an item. No two are the same. */
export function levelShades(count: number, isOrdered: boolean): Shade[] {
  return Array.from({ length: count }, (_, at) => {
    const [red, green, blue] = isOrdered
      ? blend(ORDERED, at / Math.max(1, count - 1))
      : blend(UNORDERED, at / (Math.max(count, UNORDERED.length) - 1));
    const isDark = 0.3 * red + 0.59 * green + 0.11 * blue < 125;
    return { fill: `rgb(${red},${green},${blue})`, ink: isDark ? 'white' : INK };
  });
}
