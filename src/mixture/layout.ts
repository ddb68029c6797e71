// Where each parameter of a mixture stands in the list of values, and what follows from that alone.
import { sumOf } from '../data/sum.js';
import type { BlockInput, BlockKind, BlockSpec, Component, Mixture } from './block.js';
import { BLOCKS } from './blocks/index.js';
import type { Dataset } from './dataset.js';
import { type HazardParameters, hazardParameters } from './hazards/model.js';
import { membershipModel } from './membership/index.js';
import { type Direction, type Parameter, type Placed, place, position, range } from './parameters.js';

export interface Layout {
  /** The parameters of the membership model, which stand first, and those of each block, by name. */
  membership: Record<string, Placed>;
  blocks: Record<string, Placed>[];
  /** Of a joint model. They stand last. */
  hazards?: HazardParameters;
  /** The number of values. */
  size: number;
}

export function layoutOf(mixture: Mixture): Layout {
  let size = 0;
  const placeAll = (declared: Record<string, Parameter>) => {
    const placed: Record<string, Placed> = {};
    for (const [name, parameter] of Object.entries(declared)) {
      placed[name] = place(parameter, mixture.k, size);
      size += placed[name].size * placed[name].copies;
    }
    return placed;
  };
  const membership = placeAll(membershipModel(mixture).parameters(mixture));
  const blocks = mixture.blocks.map((spec) => placeAll(BLOCKS[spec.kind].parameters(spec, mixture)));
  const hazards =
    mixture.hazards &&
    (placeAll(hazardParameters(mixture.hazards, mixture.factors?.length ?? 0)) as HazardParameters);
  return { membership, blocks, ...(hazards && { hazards }), size };
}

const parameterSets = ({ membership, blocks, hazards }: Layout): Record<string, Placed>[] => [
  membership,
  ...blocks,
  hazards ?? {},
];

export function allParameters(layout: Layout): Placed[] {
  return parameterSets(layout).flatMap((block) => Object.values(block));
}

/** Each block's kind, with all that it needs to know of the mixture and the data. */
export function blockInputs(data: Dataset, mixture: Mixture): { kind: BlockKind; input: BlockInput }[] {
  const { blocks } = layoutOf(mixture);
  return mixture.blocks.map((spec: BlockSpec, at) => {
    const indicators = spec.indicators.map((j) => data.indicators[j]);
    const input = {
      spec,
      mixture,
      parameters: blocks[at],
      indicators,
      weights: data.weights,
      covariates: data.covariates,
    };
    return { kind: BLOCKS[spec.kind], input };
  });
}

export function countParameters(mixture: Mixture): number {
  return sumOf(allParameters(layoutOf(mixture)).map((parameter) => parameter.constraint.count(parameter)));
}

/** The ways in which the parameters are free to move from these values. */
export function freeDirections(mixture: Mixture, values: Float64Array): Direction[] {
  return parameterSets(layoutOf(mixture)).flatMap((block) =>
    Object.values(block).flatMap((parameter) => parameter.constraint.directions(parameter, values, block)),
  );
}

/**
 * The same values in another mixture with the same blocks, whose class c is the first one's `sources[c]`. Values that
 * the first one lacks are 0.
 */
export function carryOver(
  values: Float64Array,
  from: Mixture,
  to: Mixture,
  sources: ArrayLike<number> = range(to.k),
): Float64Array {
  const old = allParameters(layoutOf(from));
  const layout = layoutOf(to);
  const result = new Float64Array(layout.size);
  allParameters(layout).forEach((parameter, at) => {
    for (let c = 0; c < parameter.copies; c++)
      for (let j = 0; j < Math.min(parameter.size, old[at].size); j++)
        result[position(parameter, c, j)] = values[position(old[at], sources[c], j)];
  });
  return result;
}

/** Class by class. Without factors each class is one. */
export function listComponents({ k, factors = [] }: Mixture): Component[] {
  let all = range(k).map((c): Component => ({ c, nodes: [], weight: 1 }));
  for (const factor of factors)
    all = all.flatMap(({ c, nodes, weight }) =>
      factor.nodes.map((node, at) => ({ c, nodes: [...nodes, node], weight: weight * factor.weights[at] })),
    );
  return all;
}

/** A rough count of the multiply-adds of one EM step, which tells whether workers are worth starting. */
export function stepOperations(data: Dataset, mixture: Mixture): number {
  const ofBlocks = sumOf(blockInputs(data, mixture).map(({ kind, input }) => kind.operations(input)));
  const { causes = 0, terms = 0 } = mixture.hazards ?? {};
  const perRow = 60 + causes * (200 + 20 * terms);
  return listComponents(mixture).length * (perRow * data.weights.length + ofBlocks);
}
