// Figures as a journal's tables write them.
import { exponentOf } from '../runtime/exponent.js';
import { percent } from '../runtime/words.js';

export type Figure = number | null | undefined;

export interface Interval {
  estimate: Figure;
  lower: Figure;
  upper: Figure;
}

/** In a cell that has no figure. */
export const NONE = '—';
const MINUS = '−';

// Beyond these, a figure is written with an exponent.
export const MOST_DECIMALS = 8;
const LARGEST = 1e12;
// A ratio beyond these comes of a separation, and its digits mean nothing.
const RATIOS = { least: 0.001, most: 1000 };

/** The decimals that give the largest of the values so many significant digits. */
export function decimalsFor(values: readonly Figure[], digits = 3): number {
  const largest = values.reduce<number>((most, value) => Math.max(most, Math.abs(value ?? 0)), 0);
  return Math.max(0, digits - 1 - exponentOf(largest));
}

/** With commas between thousands, and a true minus sign unless it rounds to 0. */
export function fixed(value: Figure, decimals: number): string {
  if (value === null || value === undefined) return NONE;
  const size = Math.abs(value);
  const needsExponent = size > 0 && (decimals > MOST_DECIMALS || size >= LARGEST);
  const digits = needsExponent
    ? size.toExponential(2)
    : size.toFixed(decimals > MOST_DECIMALS ? 0 : decimals).replace(/(?<=^\d+)(?=(\d{3})+\b)/g, ',');
  return value < 0 && /[1-9]/.test(digits) ? MINUS + digits : digits;
}

/** A row or a column of figures, all with the same decimals. */
export function steady(values: readonly Figure[], digits = 3): string[] {
  const decimals = decimalsFor(values, digits);
  return values.map((value) => fixed(value, decimals));
}

/** Only none is 0.0%, and only all is 100.0%. */
export function percentCell(share: Figure): string {
  if (share === null || share === undefined) return NONE;
  if (share > 1e-12 && share < 0.0005) return '<0.1%';
  return share >= 0.9995 && share < 1 - 1e-12 ? '>99.9%' : `${fixed(100 * share, 1)}%`;
}

export const countCell = (count: number, share: Figure): string =>
  `${fixed(count, 0)} (${percentCell(share)})`;

export function pCell(p: Figure): string {
  if (typeof p !== 'number') return NONE;
  if (p < 0.001) return '<0.001';
  return p > 0.999 ? '>0.999' : fixed(p, 3);
}

/** For a sentence, with the digits of the table. */
export const pPhrase = (p: number): string => `p ${pCell(p).replace(/^[<>]?/, (sign) => `${sign || '='} `)}`;

export const intervalName = (confidence = 0.95): string => `${percent(confidence)} CI`;

export function intervalCell({ estimate, lower, upper }: Interval, write: (value: number) => string): string {
  if (typeof estimate !== 'number') return NONE;
  const limit = (value: Figure) => (typeof value === 'number' ? write(value) : '∞');
  return typeof lower === 'number'
    ? `${write(estimate)} (${write(lower)} to ${limit(upper)})`
    : write(estimate);
}

/** The width of an interval, or else the size of its estimate. */
const spanOf = ({ estimate, lower, upper }: Interval) =>
  typeof lower === 'number' && typeof upper === 'number' && upper > lower ? upper - lower : estimate;

/** Two decimals, or more where the limits would look alike, and none for large figures. */
export function differenceCell(difference: Interval): string {
  const needed = decimalsFor([spanOf(difference)], 2);
  const decimals = Number(spanOf(difference)) >= 100 ? 0 : Math.max(2, needed);
  return intervalCell(difference, (value) => fixed(value, decimals));
}

/** Two decimals, or more where the limits would look alike or the lower one like 0. */
export function ratioCell(ratio: Interval): string {
  // Doubled, since 0.005 still rounds to 0.01.
  const smallest = 2 * Math.max(RATIOS.least, ratio.lower ?? ratio.estimate ?? 1);
  const isTiny = Number(ratio.upper ?? ratio.estimate) < RATIOS.least;
  const decimals = Math.max(2, decimalsFor([smallest], 1), isTiny ? 0 : decimalsFor([spanOf(ratio)], 1));
  return intervalCell(ratio, (value) => {
    if (value < RATIOS.least) return `<${RATIOS.least}`;
    return value > RATIOS.most ? `>${fixed(RATIOS.most, 0)}` : fixed(value, decimals);
  });
}

/** As the terminal and a CSV file have it. */
export const inAscii = (cell: string): string => (cell === NONE ? '-' : cell.replace(/−(?=\d)/g, '-'));
