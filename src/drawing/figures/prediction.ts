// How well several models predict an outcome. They are no clusters, so they have none of the clusters' colours.
import * as Plot from '@observablehq/plot';
import { SHARE_AXIS } from '../axes.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { type Panel, namedRows } from '../panel.js';
import { ACCENT, GREY, INK, PALE } from '../style.js';

// For the base model, that with the classes, and that with the variables.
const STROKES = [
  { stroke: GREY, strokeWidth: 2 },
  { stroke: ACCENT, strokeWidth: 2.5 },
  { stroke: INK, strokeWidth: 1.5, strokeDasharray: '6 3' },
];
// These leave a square.
const ROC = { height: 400, marginLeft: 186, marginRight: 186 };

export function rocCurves(
  words: Wording,
  falsePositiveRate: number[],
  curves: { name: string; sensitivity: number[] }[],
): Figure[] {
  const { height, ...margins } = ROC;
  const axis = { ...SHARE_AXIS, domain: [0, 1], ticks: 5 };
  const points = (sensitivity: number[]) => [
    [0, 0],
    ...sensitivity.map((y, at) => [falsePositiveRate[at], y]),
  ];
  const panel: Panel = {
    ...margins,
    x: { ...axis, label: '1 − specificity' },
    y: { ...axis, label: 'Sensitivity', labelOffset: 50 },
    marks: [
      Plot.frame({ stroke: PALE }),
      Plot.line(points(falsePositiveRate), { stroke: GREY, strokeWidth: 1, strokeDasharray: '2 3' }),
      curves.map(({ sensitivity }, at) => Plot.line(points(sensitivity), STROKES[at])),
    ],
  };
  const legend = curves.map(({ name }, at) => ({ label: name, marks: [Plot.ruleY([0], STROKES[at])] }));
  return drawFigure({ ...words, panels: [panel], height, legend });
}

export function modelIntervals(
  words: Wording,
  models: ({ name: string } & Record<'estimate' | 'lower' | 'upper', number | null>)[],
  { label, chance }: { label: string; chance: number },
): Figure[] {
  const rows = models.map((model, y) => ({ ...model, y, color: STROKES[y].stroke }));
  const names = models.map(({ name }) => name);
  const panel: Panel = {
    ...namedRows(names, { type: 'point' }, 28),
    x: { label, nice: true, inset: 12 },
    color: { type: 'identity' },
    marks: [
      Plot.ruleX([chance], { stroke: INK, strokeDasharray: '3 3' }),
      Plot.ruleY(rows, { y: 'y', x1: 'lower', x2: 'upper', stroke: 'color', strokeWidth: 2 }),
      Plot.dot(rows, { y: 'y', x: 'estimate', fill: 'color', r: 4 }),
    ],
  };
  return drawFigure({ ...words, panels: [panel] });
}
