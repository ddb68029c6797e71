// A normal response's squared distances, and all that its M-step sums, are quadratic in a component's steps along the axes. So the dozens of
// components of a class can be replaced, exactly, by the three or six that determine a quadratic, with Lagrange's weights.
import { evenUp } from '../../data/tiles.js';
import type { Binding } from './rows.js';

const POINTS: { steps: number[]; weight: (x: number, y: number) => number }[] = [
  { steps: [0, 0], weight: (x, y) => 1 - x * x - y * y + x * y },
  { steps: [-1, 0], weight: (x) => (x * (x - 1)) / 2 },
  { steps: [1, 0], weight: (x, y) => (x * (x + 1)) / 2 - x * y },
  { steps: [0, -1], weight: (_, y) => (y * (y - 1)) / 2 },
  { steps: [0, 1], weight: (x, y) => (y * (y + 1)) / 2 - x * y },
  { steps: [1, 1], weight: (x, y) => x * y },
];

interface StandIns {
  binding: Binding;
  scales: number;
  /** Brings their tables up to the latest E-step. */
  gather: () => void;
  /** The arguments by which `mixedDensities` gets from them to the components. */
  toComponents: [k: number, kept: number, count: number, factors: number];
}

/** `scales` points to the t weights, or is 0. */
export function standIns(whole: Binding, scales: number): StandIns {
  const { scope, design, components, pointers } = whole;
  const { k, axes = [] } = design;
  if (axes.length === 0)
    return { binding: whole, scales, gather: () => undefined, toComponents: [k, 1, 1, 0] };

  const points = POINTS.slice(0, 3 * axes.length);
  const [n, width, perClass] = [whole.weights.length, evenUp(k * points.length), components.length / k];
  const weights = components
    .slice(0, perClass)
    .map(({ steps: [x, y = 0] }) => POINTS.map(({ weight }) => weight(x, y)));
  const [factors, byPoint] = [
    weights.flat(),
    [...POINTS.flatMap((_, at) => weights.map((row) => row[at])), 0],
  ].map((values) => scope.floatsFrom(values).pointer);
  const [table, own] = [scope.floats(n * width).pointer, scales && scope.floats(n * width).pointer];
  return {
    binding: {
      ...whole,
      components: Array.from({ length: k }, (_, c) =>
        points.map(({ steps }) => ({ c, steps: steps.slice(0, axes.length), share: 0 })),
      ).flat(),
      width,
      pointers: { ...pointers, table },
    },
    scales: own,
    toComponents: [k, points.length, perClass, byPoint],
    gather: () =>
      scope.kernels.gatherShares(
        pointers.table,
        scales,
        n,
        whole.width,
        k,
        perClass,
        factors,
        points.length,
        table,
        own,
        width,
      ),
  };
}
