// The curves of a joint model: hazards, and cumulative incidence.
import * as Plot from '@observablehq/plot';
import { PLAIN_AXIS, SHARE_AXIS } from '../axes.js';
import type { Context } from '../context.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { clusterBand, clusterLegend, clusterStroke } from '../marks.js';
import type { Panel } from '../panel.js';

export interface SmoothCurve {
  time: number[];
  estimate: number[];
  lower: (number | null)[];
  upper: (number | null)[];
}

// A hazard's band is cut off at so many times the highest curve, which a wide one would flatten.
const BAND_ROOM = 1.5;

/** A panel for each cause, with a curve for each class. */
export function curvesByCause(
  words: Wording,
  causes: { heading: string; curves: SmoothCurve[] }[],
  { time, label, isChance }: { time: string; label: string; isChance: boolean },
  context: Context,
): Figure[] {
  const panels = causes.map(({ heading, curves }): Panel => {
    const highest = Math.max(1e-6, ...curves.flatMap(({ estimate }) => estimate));
    const widest = Math.max(highest, ...curves.flatMap(({ upper }) => upper.map(Number)));
    const top = isChance ? widest : Math.min(widest, BAND_ROOM * highest);
    const lines = curves.map(({ time: times, estimate, lower, upper }) =>
      times.map((x, at) => ({
        x,
        y: estimate[at],
        y1: lower[at] ?? estimate[at],
        y2: Math.min(top, upper[at] ?? estimate[at]),
      })),
    );
    return {
      ...(causes.length > 1 && { heading }),
      x: { ...PLAIN_AXIS, label: context.labelOf(time) },
      y: { ...(isChance && SHARE_AXIS), label, domain: [0, top], nice: isChance, grid: true },
      marks: [
        lines.map((line, c) => clusterBand(c, line, { x: 'x', y1: 'y1', y2: 'y2' })),
        lines.map((line, c) => Plot.line(line, { x: 'x', y: 'y', ...clusterStroke(c) })),
      ],
    };
  });
  return drawFigure({ ...words, panels, height: 280, legend: clusterLegend(context.groups, ['line']) });
}
