// How well subjects fit their curves, and how well runs from different starts agree.
import * as Plot from '@observablehq/plot';
import type { Clustering } from '../../result/clustering.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { WHOLE_AXIS, namedAxis } from '../axes.js';
import { type Context, byGroup } from '../context.js';
import { type Figure, drawFigure } from '../figure.js';
import { heatColor, heatMap, swatch } from '../marks.js';
import type { Panel } from '../panel.js';
import { colorOf } from '../style.js';

const MOST_STEPS = 150;
const MOST_RUNS = 60;

export function silhouettes(
  result: Clustering & { silhouettes: (number | null)[] },
  context: Context,
): Figure[] {
  if (result.k < 2) return [];
  let before = 0;
  const marks = byGroup(result, result.silhouettes).map((values, c) => {
    values.sort((a, b) => b - a);
    const steps = evenlySpaced(values.length + 1, MOST_STEPS).map((at) => [
      before + at,
      values[Math.min(at, values.length - 1)],
    ]);
    before += values.length;
    return Plot.areaY(steps, { x: '0', y1: 0, y2: '1', fill: colorOf(c), curve: 'step-after' });
  });
  const panel: Panel = {
    x: { label: `Subjects, by ${context.noun.one} and silhouette`, ...WHOLE_AXIS },
    y: { label: 'Silhouette', grid: true },
    marks: [marks, Plot.ruleY([0]), Plot.ruleY([1], { strokeOpacity: 0 })],
  };
  return drawFigure({
    name: 'silhouettes',
    title: 'Silhouettes',
    caption:
      "Near 1, a subject lies far closer to their own cluster's curve than to the next. Near 0, they lie between two.",
    panels: [panel],
    height: 210,
    legend: context.groups.map((name, c) => swatch(name, colorOf(c))),
  });
}

export function randHeatMap(replicates: { runs: { k: number }[]; adjustedRand: number[][] }): Figure[] {
  const { runs, adjustedRand } = replicates;
  if (runs.length < 2) return [];
  const shown = evenlySpaced(runs.length, MOST_RUNS);
  const cells = shown.flatMap((a, x) =>
    shown.map((b, y) => {
      const shade = adjustedRand[a][b];
      return { x, y, shade, text: shown.length <= 12 ? shade.toFixed(2) : undefined };
    }),
  );
  const names = shown.map((run) => `k = ${runs[run].k}`);
  const axis = {
    ...namedAxis(names, 'Runs'),
    padding: 0.04,
    ticks: [...names.keys()].filter((at) => names[at] !== names[at - 1]),
  };
  const marks = [heatMap(cells), Plot.frame()];
  const note = runs.length > shown.length ? ` Shown are ${shown.length} of the ${runs.length} runs.` : '';
  return drawFigure({
    name: 'rand',
    title: 'Agreement between runs',
    caption: `The adjusted Rand index between runs from different starts. A dark block on the diagonal is a k that the starts reproduce.${note}`,
    panels: [{ marginLeft: 150, marginRight: 150, x: axis, y: { ...axis, labelOffset: 60 }, marks }],
    height: 470,
    legend: [0.25, 0.5, 0.75, 1].map((value) => swatch(`Index ${value}`, heatColor(value))),
  });
}
