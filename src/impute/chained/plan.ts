// Decides, once for all chains, how each column is imputed and from which others.
import { distinctValues, twoValues } from '../../data/encoding.js';
import { findColumn } from '../../data/find-column.js';
import { type Matrix, type Scaling, scalingOf, toMatrix } from '../../data/matrix.js';
import { MOST_LEVELS } from '../../data/roles.js';
import { type Variable, gapsOf } from '../../data/variable.js';
import { type Warning, optionError } from '../../runtime/errors.js';
import { checkMemory } from '../../runtime/memory.js';
import { type OptionsOf, optionGroup, withDefaults } from '../../runtime/options.js';
import { byColumn, columnNames, either, isRecord, oneOf, wholeNumber } from '../../runtime/rules.js';
import { counted, show, showAll } from '../../runtime/words.js';
import { type ValueLimits, byVariable } from '../constraints.js';
import { relevanceOf } from './screening.js';

const MODELS = ['pmm', 'linear', 'logistic', 'multinomial', 'poisson'] as const;
export type ColumnModel = (typeof MODELS)[number];

export const chainedOptions = optionGroup('Imputation', {
  imputeWith: {
    rule: either(
      `one of ${showAll(MODELS)}, or an object of them by column`,
      oneOf(MODELS),
      byColumn(oneOf(MODELS)),
    ),
    help: 'For chained equations, the model of all numeric columns, or models by column',
    example: 'visits=poisson',
    otherwise: 'pmm for numbers, logistic for two values, multinomial for more',
  },
  predictors: {
    rule: either(
      'a whole number, a list of columns, or an object of such lists by column',
      wholeNumber(0, Infinity),
      columnNames,
      byColumn(columnNames),
    ),
    help: 'For chained equations, how many of the most related columns may predict; or which, for all or by column',
    example: 'bmi=age+sex',
    otherwise: 'all that fit',
  },
  donors: {
    rule: wholeNumber(1, 1000),
    default: 5,
    help: 'The nearest rows that predictive mean matching picks from',
  },
});
export type ChainedOptions = OptionsOf<typeof chainedOptions>;

/** A column with gaps. */
export interface Target {
  variable: number;
  model: ColumnModel;
  /** As observed. */
  values: Float64Array;
  /** For a logit, the values that it chooses among. */
  classes: number[];
  missing: Int32Array;
  observed: Int32Array;
  /** Its columns of the design; for a category, one per level after the first. */
  columns: number[];
  categorical: boolean;
  /** The design's columns that predict it, the intercept first. */
  predictors: Int32Array;
  constraint: ValueLimits;
}

export interface Plan {
  /** A column of ones, then the variables, standardized, with 0 in their gaps. */
  design: Matrix;
  scaling: Scaling;
  variableCount: number;
  targets: Target[];
  donors: number;
}

/** How one column was imputed. */
export interface Equation {
  column: string;
  model: ColumnModel;
  predictors: string[];
}

const ROWS_PER_COEFFICIENT = 3;
const MOST_SCREENED_COEFFICIENTS = 200;

/** `named` is the model that the options give this column by name, and `numeric` the one for numbers at large. */
function modelFor(variable: Variable, named: ColumnModel | undefined, numeric: ColumnModel): ColumnModel {
  const { name, levels, censored } = variable;
  if (censored && (named ?? 'linear') !== 'linear')
    throw optionError(`Column ${show(name)} is censored, so \`imputeWith\` must give it "linear".`);
  if (censored) return 'linear';
  if (named) return named;
  if (levels?.length === 2 || twoValues(variable)) return 'logistic';
  return levels ? 'multinomial' : numeric;
}

function classesFor({ name, values, levels }: Variable, model: ColumnModel): number[] {
  const refuse = (need: string) =>
    optionError(`\`imputeWith\` gives column ${show(name)} the model ${show(model)}, which needs ${need}.`);
  if (model === 'logistic' || model === 'multinomial') {
    const classes = distinctValues(values, model === 'logistic' ? 2 : MOST_LEVELS);
    if (classes) return classes;
    throw refuse(model === 'logistic' ? 'two values' : `at most ${MOST_LEVELS} values`);
  }
  if (levels) throw refuse('numbers, not categories');
  if (model === 'poisson' && values.some((value) => value < 0 || value % 1 > 0 || value > 1e9))
    throw refuse('counts from 0 to 1e9');
  return [];
}

/** A number is one column, and a category has an indicator for each level after the first. */
function designColumns({ values, levels }: Variable): Float64Array[] {
  const indicator = (level: number) =>
    values.map((code) => (Number.isNaN(code) ? NaN : Number(code === level)));
  return levels ? levels.slice(1).map((_, at) => indicator(at + 1)) : [values];
}

export function planChains(
  variables: readonly Variable[],
  options: ChainedOptions,
  constraints: ValueLimits[],
) {
  const { imputeWith = 'pmm', predictors: choice, donors } = withDefaults(options, chainedOptions);
  const rows = variables[0].values.length;
  const blocks = variables.map(designColumns);
  let width = 1;
  const columnsOf = blocks.map((block) => block.map(() => width++));
  checkMemory(8 * (3 * rows * width + 2 * width * width));
  const measured = scalingOf(blocks.flat(), true);
  const scaling = { center: [0, ...measured.center], scale: [1, ...measured.scale] };
  const design = toMatrix([new Float64Array(rows).fill(1), ...blocks.flat()], scaling);
  for (let i = 0; i < design.values.length; i++) design.values[i] ||= 0;

  const models = byVariable(variables, 'imputeWith', typeof imputeWith === 'string' ? {} : imputeWith);
  const numericModel = typeof imputeWith === 'string' ? imputeWith : 'pmm';
  const lists = byVariable(variables, 'predictors', isRecord(choice) ? choice : {});
  const position = (name: string) => variables.indexOf(findColumn(variables, name, 'predictors'));
  const common = Array.isArray(choice) ? choice.map(position) : [...variables.keys()];
  const targets: Target[] = [];
  const equations: Equation[] = [];
  const screened: string[] = [];

  variables.forEach((variable, j) => {
    const { name, values, levels } = variable;
    const model = modelFor(variable, models.get(variable), numericModel);
    const missing = gapsOf(variable);
    if (missing.length === 0) return;
    const classes = classesFor(variable, model);
    const observed = Int32Array.from(values.keys()).filter((row) => !Number.isNaN(values[row]));

    const listed = lists.get(variable)?.map(position);
    let kept = [...new Set(listed ?? common)].filter((other) => other !== j);
    const most = listed || Array.isArray(choice) ? Infinity : MOST_SCREENED_COEFFICIENTS;
    let room = Math.min(most, observed.length / ROWS_PER_COEFFICIENT) / Math.max(1, classes.length - 1);
    const asked = Math.min(kept.length, !listed && typeof choice === 'number' ? choice : Infinity);
    if (asked < kept.length || kept.flatMap((other) => columnsOf[other]).length > room) {
      const relevance = relevanceOf(design, columnsOf[j], missing);
      const scores = columnsOf.map((columns) => Math.max(...columns.map((column) => relevance[column])));
      const best = kept.toSorted((a, b) => scores[b] - scores[a]).slice(0, asked);
      kept = [];
      for (const other of best) {
        if (columnsOf[other].length > room) continue;
        room -= columnsOf[other].length;
        kept.push(other);
      }
      kept.sort((a, b) => a - b);
      if (kept.length < asked) screened.push(name);
    }
    const predictors = Int32Array.from([0, ...kept.flatMap((other) => columnsOf[other])]);
    targets.push({
      variable: j,
      model,
      values,
      classes,
      missing,
      observed,
      columns: columnsOf[j],
      categorical: levels !== undefined,
      predictors,
      constraint: constraints[j],
    });
    equations.push({ column: name, model, predictors: kept.map((other) => variables[other].name) });
  });

  const plan: Plan = { design, scaling, variableCount: variables.length, targets, donors };
  return {
    plan,
    equations,
    warnings: screened.length > 0 ? [screenedWarning(screened, variables.length >= rows)] : [],
  };
}

function screenedWarning(columns: string[], wide: boolean): Warning {
  return {
    code: wide ? 'more-columns-than-rows' : 'predictors-screened',
    message:
      `For ${counted(columns.length, 'column')} (${showAll(columns)}) there are too many predictors for the rows observed, ` +
      'so only the most related were used. Choose them yourself with `predictors`.',
  };
}
