// Okabe and Ito's palette for colour-blind readers, with its yellow darkened to show on white.
const COLORS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000', '#b3a700'];
const DASHES = ['none', '7 3', '2 3', '8 3 2 3'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;

export const COLOR_COUNT = COLORS.length;

/** For what is not a cluster. */
export const INK = '#222222';
export const GREY = '#a6a6a6';
export const PALE = '#ececec';
export const ACCENT = '#5e4fa2';

export const colorOf = (cluster: number): string => COLORS[cluster % COLORS.length];

/** Tells lines apart once the colours repeat. */
export const dashOf = (cluster: number): string =>
  DASHES[Math.floor(cluster / COLORS.length) % DASHES.length];

/** Tells points apart in black and white, and once the colours repeat. */
export const symbolOf = (cluster: number) => SYMBOLS[cluster % SYMBOLS.length];
