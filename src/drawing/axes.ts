// How the ticks of an axis are written.
import type * as Plot from '@observablehq/plot';
import { rounded } from '../runtime/words.js';

/** A band or point axis over the positions of `labels`, which may therefore repeat. */
export function namedAxis(labels: readonly string[], label: string | null = null): Plot.ScaleOptions {
  return { domain: [...labels.keys()], tickFormat: (at: number) => labels[at], label };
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
