// How well a short form agrees with the full model.
import * as Plot from '@observablehq/plot';
import { SHARE_AXIS } from '../axes.js';
import { type Figure, drawFigure } from '../figure.js';
import { clusterDots, clusterLegend, clusterStroke } from '../marks.js';
import { namedRows } from '../panel.js';
import { ACCENT, INK, colorOf } from '../style.js';

interface Step {
  length: number;
  added: string;
  accuracy: number;
  lower: number;
  upper: number;
  sensitivities: (number | null)[];
}

type Estimate = { estimate: number; lower: number; upper: number } | null;

/** From the tenth below the least share up to 1. */
const shareScale = (shares: number[], label: string) => ({
  ...SHARE_AXIS,
  label,
  grid: true,
  domain: [Math.min(0.9, Math.floor(10 * Math.min(...shares)) / 10), 1],
});

export function accuracyByLength(
  steps: Step[],
  chosen: number,
  names: string[],
  nameOf: (column: string) => string,
): Figure[] {
  const byClass = names.map((_, c) =>
    steps.flatMap(({ sensitivities }, y) => (sensitivities[c] === null ? [] : { x: sensitivities[c], y })),
  );
  const rows = namedRows(
    steps.map(({ length, added }) => `${length}: ${length > 1 ? '+ ' : ''}${nameOf(added)}`),
    { type: 'point' },
    30,
  );
  const shares = [...steps.map(({ lower }) => lower), ...byClass.flat().map(({ x }) => x)];
  const place = { x: 'accuracy', y: (_: unknown, at: number) => at };
  const marks = [
    Plot.ruleY([chosen - 1], { stroke: ACCENT, strokeWidth: 20, strokeOpacity: 0.15 }),
    byClass.map((points, c) => [
      Plot.line(points, { x: 'x', y: 'y', ...clusterStroke(c), strokeWidth: 1 }),
      clusterDots(c, points, { x: 'x', y: 'y', r: 3 }),
    ]),
    Plot.line(steps, { ...place, stroke: INK, strokeWidth: 2 }),
    Plot.ruleY(steps, { y: place.y, x1: 'lower', x2: 'upper', stroke: INK, strokeWidth: 2 }),
    Plot.dot(steps, { ...place, fill: INK, r: 4 }),
  ];
  return drawFigure({
    name: 'short-form-accuracy',
    title: 'Accuracy by number of variables',
    caption:
      'Each row adds a variable to those above it. Black is the share of held-out subjects who get the class of the full model, ' +
      "with its 95% interval, and the colours are each class's sensitivity. The shaded row is the form that was chosen.",
    legend: [
      { label: 'All subjects', marks: [Plot.ruleY([0], { y: null, stroke: INK, strokeWidth: 2 })] },
      ...clusterLegend(names, ['line', 'dot']),
    ],
    panels: [{ ...rows, x: shareScale(shares, 'Agreement with the full model'), marks }],
  });
}

export function sensitivityAndSpecificity(
  classes: { sensitivity: Estimate; specificity: Estimate }[],
  names: string[],
): Figure[] {
  const panels = (['sensitivity', 'specificity'] as const).map((measure) => {
    const points = classes.flatMap((each, y) => (each[measure] ? { ...each[measure], y } : []));
    const lowest = points.map(({ lower }) => lower);
    return {
      ...namedRows(names, { type: 'point' }, 26),
      x: shareScale(lowest, measure === 'sensitivity' ? 'Sensitivity' : 'Specificity'),
      marks: points.map((point) => [
        Plot.ruleY([point], { y: 'y', x1: 'lower', x2: 'upper', stroke: colorOf(point.y), strokeWidth: 2 }),
        clusterDots(point.y, [point], { x: 'estimate', y: 'y' }),
      ]),
    };
  });
  return drawFigure({
    name: 'short-form-classes',
    title: 'Sensitivity and specificity of the short form',
    caption: "Cross-validated against the full model's classes, with 95% intervals.",
    panels,
  });
}
