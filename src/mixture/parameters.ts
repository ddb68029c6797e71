// How a block declares its parameters. All the parameters of a mixture stand in one list, `values`. Their number, the
// relabelling of classes, extrapolation, standard errors and the saved form follow from the declarations.

/** A way in which the values can move without leaving the model: some positions, and by how much each does. */
export interface Direction {
  at: number[];
  by: ArrayLike<number>;
  /** Where the model is curved: turns a gradient from `step` further on back into the directions of this point. */
  transport?: (gradient: Float64Array, step: number) => void;
}

export interface Constraint {
  /** The number of free parameters. */
  count(parameter: Placed): number;
  /** One per free parameter, less any that lies on a bound. `block` has all the parameters of the same block. */
  directions(parameter: Placed, values: Float64Array, block: Record<string, Placed>): Direction[];
  /** Whether the j-th value must stay above 0. */
  isPositive(j: number): boolean;
}

export interface Parameter {
  /** Whether it varies by class, is stored once for all classes, or is stored for each but held equal. */
  classes: 'varying' | 'common' | 'equal';
  constraint: Constraint;
  /** Its number of values in one class. Default: 1. */
  size?: number;
  /** Stores its first value for every class, then its second, and so on. By default a class's values stand together. */
  interleaved?: boolean;
  /** A fit in which it falls to this value has collapsed. */
  collapsesAt?: number;
}

/** A parameter, with its place in the list of values. */
export interface Placed extends Parameter {
  size: number;
  /** How often it is stored: once, or once per class. */
  copies: number;
  /** By class, the position of its first value; and the distance from one value to the next. */
  at: number[];
  stride: number;
}

export const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

export function place(parameter: Parameter, k: number, first: number): Placed {
  const { size = 1, interleaved } = parameter;
  const copies = parameter.classes === 'common' ? 1 : k;
  const at = range(k).map((c) => first + (c % copies) * (interleaved ? 1 : size));
  return { ...parameter, size, copies, at, stride: interleaved ? copies : 1 };
}

/** The position of the j-th value in class c. */
export const position = ({ at, stride }: Placed, c: number, j = 0): number => at[c] + j * stride;

/** A view of the values in class c of a parameter that is not interleaved. */
export function inClass({ at, size }: Placed, values: Float64Array, c = 0): Float64Array {
  return values.subarray(at[c], at[c] + size);
}

/** The scale of the j-th value in class c, by which it is moved for its standard error. 0 says that it lies on a bound. */
type StepScale = (
  value: number,
  c: number,
  j: number,
  values: Float64Array,
  block: Record<string, Placed>,
) => number;

/** Each value moves by itself. */
export function separately(unit: StepScale, isPositive = false): Constraint {
  const classSets = ({ classes, copies }: Placed) =>
    classes === 'equal' ? [range(copies)] : range(copies).map((c) => [c]);
  return {
    count: (parameter) => classSets(parameter).length * parameter.size,
    directions: (parameter, values, block) =>
      classSets(parameter).flatMap((classes) =>
        range(parameter.size).flatMap((j) => {
          const at = classes.map((c) => position(parameter, c, j));
          const by = unit(values[at[0]], classes[0], j, values, block);
          return by === 0 ? [] : { at, by: at.map(() => by) };
        }),
      ),
    isPositive: () => isPositive,
  };
}

/** Nearer to 0 than this, a share or a rate is taken to lie on its bound. */
export const ON_BOUND = 1e-5;

export const FREE = separately(() => 1);
export const FIXED: Constraint = { count: () => 0, directions: () => [], isPositive: () => false };

/** Above 0, and taken to lie on that bound up to `least`. */
export const positive = (least = 0): Constraint => separately((value) => (value > least ? value : 0), true);

export const PROBABILITY = separately((p) => (p * (1 - p) > 100 * ON_BOUND ? p * (1 - p) : 0), true);

/** Probabilities that sum to 1 over each of the lists of positions. Each moves against the largest of its list. */
export function summingToOne(lists: (parameter: Placed) => number[][]): Constraint {
  return {
    count: (parameter) => lists(parameter).reduce((sum, { length }) => sum + length - 1, 0),
    directions: (parameter, values) =>
      lists(parameter).flatMap((positions) => {
        const largest = positions.reduce((best, at) => (values[at] > values[best] ? at : best));
        return positions
          .filter((at) => at !== largest && values[at] > ON_BOUND)
          .map((at) => ({ at: [at, largest], by: [values[at], -values[at]] }));
      }),
    isPositive: () => true,
  };
}
