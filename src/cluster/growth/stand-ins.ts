// All that the M-step of a normal response sums is quadratic in a component's steps along the axes. So the dozens of
// components of a class can be replaced, exactly, by the three or six that determine a quadratic, with Lagrange's weights.
import { evenUp } from '../../data/tiles.js';
import type { Binding } from './part.js';

const POINTS: { steps: number[]; weight: (x: number, y: number) => number }[] = [
  { steps: [0, 0], weight: (x, y) => 1 - x * x - y * y + x * y },
  { steps: [-1, 0], weight: (x) => (x * (x - 1)) / 2 },
  { steps: [1, 0], weight: (x, y) => (x * (x + 1)) / 2 - x * y },
  { steps: [0, -1], weight: (_, y) => (y * (y - 1)) / 2 },
  { steps: [0, 1], weight: (x, y) => (y * (y + 1)) / 2 - x * y },
  { steps: [1, 1], weight: (x, y) => x * y },
];

/** `scales` points to the t weights, or is 0. `gather` brings the stand-ins' tables up to the latest E-step. */
export function standIns(
  whole: Binding,
  scales: number,
): { binding: Binding; scales: number; gather: () => void } {
  const { scope, design, components, pointers } = whole;
  const { k, axes = [] } = design;
  if (axes.length === 0) return { binding: whole, scales, gather: () => undefined };

  const points = POINTS.slice(0, 3 * axes.length);
  const [n, width, perClass] = [whole.weights.length, evenUp(k * points.length), components.length / k];
  const factors = scope.floatsFrom(
    components
      .slice(0, perClass)
      .flatMap(({ steps: [x, y = 0] }) => POINTS.map(({ weight }) => weight(x, y))),
  ).pointer;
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
