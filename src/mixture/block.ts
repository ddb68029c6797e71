// A mixture is a model of membership and a list of blocks, which are independent given the class. This file says what a
// kind of block gives the engine; docs/adding-a-method.md goes through a whole one.
import type { Scope } from '../runtime/memory.js';
import type { Random } from '../runtime/random.js';
import type { Dataset, Indicator } from './dataset.js';
import type { Collapsible } from './estimator.js';
import type { HazardSpec } from './hazards/model.js';
import type { Parameter, Placed } from './parameters.js';

export interface BlockSpec {
  /** Its row in the table of blocks. */
  kind: string;
  /** The positions, in the data, of the indicators that it models. */
  indicators: number[];
}

/** A continuous latent variable within the classes, as quadrature nodes with fixed weights. */
export interface Factor {
  nodes: readonly number[];
  weights: readonly number[];
}

export type Accuracy = 'rough' | 'usual' | 'fine';

/** A model, apart from the values of its parameters. It is plain data, so that it can be sent to a worker. */
export interface Mixture {
  k: number;
  blocks: BlockSpec[];
  /** The degrees of freedom of the blocks that can have t distributions; null for normal ones. */
  degrees: number | null;
  /** Whether the blocks that have weak priors use them. EM then maximizes the posterior density. */
  priors?: boolean;
  /** The blocks of items have loadings on the first, which is then the only one. */
  factors?: Factor[];
  /** Of the blocks that approximate their likelihood. Default: usual, which is that of every fit that is kept. */
  accuracy?: Accuracy;
  /** The number of the data's `covariates`, each of which has an effect on every item. */
  covariateCount?: number;
  /** The number of the data's `predictors`, and whether any row lacks them. Without it all rows have the same shares. */
  membership?: { terms: number; incomplete: boolean };
  /** Of a joint model: the hazards of the data's `followUps`, which are one more block. */
  hazards?: HazardSpec;
}

export interface Estimates extends Collapsible {
  values: Float64Array;
}

/** What a column of the E-step's table stands for: a class, at one node of each factor. */
export interface Component {
  c: number;
  nodes: number[];
  /** Within its class. */
  weight: number;
}

/** The types that belong to one kind of block. */
export interface BlockTypes {
  spec: BlockSpec;
  mixture: Mixture;
  indicator: Indicator;
  /** The names of its parameters. */
  parameter: string;
}

/** One block of one mixture, with its part of the data. */
export interface BlockInput<Types extends BlockTypes = BlockTypes> extends Dataset<Types['indicator']> {
  spec: Types['spec'];
  mixture: Types['mixture'];
  parameters: Record<Types['parameter'], Placed>;
}

/** Both have a row of `width` values per cell. */
export interface Cells {
  /** Log densities, which a block writes in each E-step. */
  logs: Float64Array;
  /** The expected subjects of each component, which a block reads in the M-step. */
  counts: Float64Array;
}

/** For an indicator with few distinct values, or cells, whose log densities are looked up. */
export interface CellLookup {
  /** `codes` has each row's cell, or −1 for a row to which this indicator adds nothing. */
  add(codes: Int32Array, cellCount: number): Cells;
}

/** The working memory that the blocks of a mixture share. */
export interface Workspace {
  scope: Scope;
  components: Component[];
  /** The length of a row of `table`: the number of components, made even. */
  width: number;
  /**
   * Pointers. `table` has a row per row of the data, with log densities during the E-step and the responsibilities
   * (posterior probabilities) after it. The other two have a value per row.
   */
  pointers: { table: number; weights: number; logLikelihoods: number };
  lookup: CellLookup;
  /** The subjects that a weak prior adds to each class; 0 for maximum likelihood. */
  priorSubjects: number;
}

/** A block at work on some data. Each function is given all the values of the mixture, and writes only its own. */
export interface Block {
  /** The weighted sum of the terms that no parameter changes, if its log densities leave them out. */
  constant?: number;
  /** Writes starting values that are alike in all classes. */
  initialize(values: Float64Array): void;
  /** Adds each row's log density in each class to the table. Returns the log prior, or NaN for impossible values. */
  addLogDensity(values: Float64Array): number;
  /**
   * For a block whose kernel fuses the steps, of which a mixture has at most one: adds its densities last, turns the
   * table into responsibilities, and returns the log-likelihood.
   */
  finishEStep?(): number;
  /** Writes better values than those of the latest E-step into `next`, which begins as a copy of them. */
  mStep(values: Float64Array, next: Float64Array): void;
  /** Whether the latest M-step found a collapse that no single parameter shows. */
  hasCollapsed?(): boolean;
  /** Writes the weighted sum of the rows' scores in the latest E-step, plus the gradient of the log prior. */
  gradient(values: Float64Array, out: Float64Array): void;
}

export interface BlockKind<Types extends BlockTypes = BlockTypes> {
  /** In the order in which they are stored. */
  parameters(spec: Types['spec'], mixture: Types['mixture']): Record<Types['parameter'], Parameter>;
  bind(input: BlockInput<Types>, workspace: Workspace): Block;
  /** Draws each row anew from its class and any score on the factor, with the same missing values, limits and times. */
  sample(
    input: BlockInput<Types>,
    values: Float64Array,
    classes: number[],
    random: Random,
    scores?: number[],
  ): Indicator[];
  /** A few standardized numbers per row, from which k-means makes starting partitions. NaN where missing. */
  features(input: BlockInput<Types>): Float64Array[];
  /** Roughly, the multiply-adds of one step for one component on all rows. */
  operations(input: BlockInput<Types>): number;
  /** Whether it has a cheaper approximation that is enough to tell starts apart, as by fewer quadrature nodes. */
  hasRoughForm?(mixture: Types['mixture']): boolean;
  /** Whether a class must start from many rows, as for a variance of its own. */
  needsManyRows?: boolean;
  /** Whether its weak prior is made from the data that it is given. */
  empiricalPrior?: boolean;
  /** Whether its features may be correlated within a class, so that k-means should also see them whitened. */
  correlatedFeatures?: boolean;
  /** Whether it has regression coefficients, which are closely correlated in any data and so need more precision. */
  regression?: boolean;
}

export interface MembershipInput extends Pick<Dataset, 'weights' | 'predictors'> {
  mixture: Mixture;
  parameters: Record<string, Placed>;
}

/** The probabilities of the classes before any indicator is seen. It works as a block does, and comes first. */
export interface Membership {
  parameters(mixture: Mixture): Record<string, Parameter>;
  bind(input: MembershipInput, workspace: Workspace): Block;
  /** A class for each row. */
  sample(input: MembershipInput, values: Float64Array, random: Random): number[];
}
