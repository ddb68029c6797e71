// A normal response's squared distances, and all that its M-step sums, are quadratic in a component's nodes on the
// factors. So a class's dozens of components can be replaced, exactly, by the three or six support points that determine a
// quadratic, with Lagrange's weights. That saves a fifth of a command on 600 subjects with a polynomial curve, and two fifths
// on 10,000 with a spline.
import { evenUp } from '../../data/tiles.js';
import type { Mixture, Workspace } from '../block.js';
import { range } from '../parameters.js';

const POINTS: { nodes: number[]; weight: (x: number, y: number) => number }[] = [
  { nodes: [0, 0], weight: (x, y) => 1 - x * x - y * y + x * y },
  { nodes: [-1, 0], weight: (x) => (x * (x - 1)) / 2 },
  { nodes: [1, 0], weight: (x, y) => (x * (x + 1)) / 2 - x * y },
  { nodes: [0, -1], weight: (_, y) => (y * (y - 1)) / 2 },
  { nodes: [0, 1], weight: (x, y) => (y * (y + 1)) / 2 - x * y },
  { nodes: [1, 1], weight: (x, y) => x * y },
];

interface SupportPoints {
  /** With the support points as its components, and with their table. */
  workspace: Workspace;
  scales: number;
  /** Brings their tables up to the latest E-step. */
  gather: () => void;
  /** The arguments by which `mixedDensities` gets from them to the components. */
  toComponents: [k: number, kept: number, count: number, weights: number];
}

/** For up to two factors. `scales` points to the t weights of the n subjects, or is 0. */
export function supportPoints(
  { k, factors = [] }: Mixture,
  full: Workspace,
  n: number,
  scales: number,
): SupportPoints {
  if (factors.length === 0)
    return { workspace: full, scales, gather: () => undefined, toComponents: [k, 1, 1, 0] };
  const { scope, pointers } = full;
  const points = POINTS.slice(0, 3 * factors.length);
  const width = evenUp(k * points.length);
  const perClass = full.components.length / k;
  const weights = full.components
    .slice(0, perClass)
    .map(({ nodes: [x, y = 0] }) => POINTS.map(({ weight }) => weight(x, y)));
  const byComponent = scope.floatsFrom(weights.flat()).pointer;
  const byPoint = scope.floatsFrom([...POINTS.flatMap((_, at) => weights.map((row) => row[at])), 0]).pointer;
  const table = scope.floats(n * width).pointer;
  const pointScales = scales && scope.floats(n * width).pointer;
  const components = range(k).flatMap((c) =>
    points.map(({ nodes }) => ({ c, nodes: nodes.slice(0, factors.length), weight: 0 })),
  );
  const from = [pointers.table, scales, n, full.width, k, perClass] as const;
  return {
    workspace: { ...full, components, width, pointers: { ...pointers, table } },
    scales: pointScales,
    toComponents: [k, points.length, perClass, byPoint],
    gather: () => scope.kernels.gatherShares(...from, byComponent, points.length, table, pointScales, width),
  };
}
