// Are there groups at all? docs/structure.md explains the test, and docs/benchmarks.md measures it.
import { type Matrix, toMatrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import {
  type Variable,
  atLimits,
  filled,
  hasGaps,
  keepRows,
  pickValues,
  summarize,
} from '../data/variable.js';
import { chainOperations, chainedTask } from '../impute/chained/chain.js';
import { planChains } from '../impute/chained/plan.js';
import { readConstraints } from '../impute/constraints.js';
import { observedRows } from '../impute/missingness.js';
import { isMeasured } from '../checks/profile.js';
import type { Findings } from '../prepare/checks.js';
import { CAPS } from '../runtime/caps.js';
import { pow } from '../runtime/elementary.js';
import type { Warning } from '../runtime/errors.js';
import type { Stages } from '../runtime/forecast.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import { counted, pEquals, showAll } from '../runtime/words.js';
import { tTails } from '../statistics/distributions.js';
import { sampleSubjects, withRepeats } from '../statistics/sampling.js';
import { dot } from '../statistics/symmetric.js';
import { allowForCovariates } from './residuals.js';
import { winsorize } from './winsorize.js';
import { referenceFitTask, tightnessTask } from './tasks.js';

export interface StructureTest {
  /**
   * Whether the data are more clustered than one population would be: `p` is below 0.05. Null if they cannot be tested.
   * Visits are judged by BIC instead, and have no `p` or `z`.
   */
  found: boolean | null;
  /** The chance that a population without groups looks as clustered. It is not given below 0.0001. */
  p: number | null;
  /** By how many standard deviations the data are tighter than the references, in the view where that is most. */
  z: number | null;
  /** Whether the columns rise and fall together, so that any groups might as well be levels of one trait. */
  oneTrait: boolean;
  /** The rows and columns tested, the times that their gaps were filled, and the references drawn. */
  rows: number;
  columns: number;
  imputations: number;
  references: number;
  /** Only with covariates: the coarse columns in which the test could not allow for them, and which it left out. */
  leftOut?: string[];
  message: string;
}

const LEVEL = 0.05;
const BORDER = 3;
const LEAST_P = 1e-4;
const FEWEST_ROWS = 20;
const MOST_COLUMNS = 200;
export const STRUCTURE_STAGES: Stages = [
  ['imputing for the test', 2],
  ['preparing the test', 1],
  ['testing for structure', 5],
];
const FILLING = { imputations: 4, burnIn: 5, predictors: 15 };
// More references are drawn only while the verdict could go either way.
const DRAWS = { first: 16, most: 64, perTask: 4 };
const UNDECIDED = { above: 0.001, below: 0.4 };
// No real population is exactly a Gaussian copula. This much of a difference in the log share within clusters is
// put down to that, as a further standard deviation, so that many rows do not make groups of it.
const MISFIT = 0.015;
// The columns count as measuring one trait if the first principal component has this many times the second's variance.
const DOMINANT = 3;

/** Up to `most` of the items, drawn at random, in their own order. */
function atMost<Item>(items: readonly Item[], most: number, random: Random): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from(random.permutation(items.length).subarray(0, most).sort(), (at) => items[at]);
}

/** By predictive mean matching, which keeps each column's own values and assumes no groups. */
async function complete(job: Job, variables: Variable[]): Promise<Matrix[]> {
  const unscaled = { center: variables.map(() => 0), scale: variables.map(() => 1) };
  const asMatrix = (columns: Float64Array[]) => toMatrix(columns, unscaled);
  if (!variables.some(hasGaps)) return [asMatrix(variables.map(({ values }) => values))];
  const { imputations, burnIn, predictors } = FILLING;
  const imputeWith = Object.fromEntries(variables.map(({ name }) => [name, 'pmm'] as const));
  const { plan } = planChains(variables, { predictors, imputeWith }, readConstraints(variables, {}));
  const chains = await job.run({
    name: 'imputing for the test',
    task: chainedTask,
    inputs: Array.from({ length: imputations }, (_, imputation) => () => ({
      plan,
      burnIn,
      seed: job.seed,
      purpose: 'structure',
      imputation,
    })),
    operations: imputations * chainOperations(plan, burnIn),
  });
  return chains.map(({ fills }) => asMatrix(variables.map((variable, j) => filled(variable, fills[j]))));
}

/** Per view, by how many standard deviations the data are tighter. Each argument is by table, then view. */
function zScores(observed: number[][], references: number[][]): number[] {
  return observed[0].map((_, view) => {
    const [data, others] = [observed, references].map((tables) =>
      summarize(tables.map((each) => each[view])),
    );
    const variance =
      others.sd * others.sd * (1 + 1 / others.count) + (data.sd * data.sd) / data.count + MISFIT * MISFIT;
    return (others.mean - data.mean) / Math.sqrt(variance);
  });
}

/** The one-sided p of the largest of several scores, corrected by Šidák's rule. */
function pValue(scores: number[], draws: number): number {
  const z = Math.max(...scores);
  const single = z > 0 ? tTails(z, draws - 1) / 2 : 1 - tTails(z, draws - 1) / 2;
  return Math.max(LEAST_P, 1 - pow(1 - single, scores.length));
}

/** Whether other draws of the reference could well put this p on the other side of the level. */
export const isBorderline = (p: number): boolean => p > LEVEL / BORDER && p < LEVEL * BORDER;

export function testSentence(found: boolean, p: number): string {
  return `The data are ${found ? '' : 'no '}more clustered than one population with the same skew, coarseness and correlations (${pEquals(p)}).`;
}

/** None if there were no covariates. */
export function covariatesSentences(leftOut: string[] | undefined): string[] {
  if (!leftOut) return [];
  const without = `, without ${showAll(leftOut)}, in which it could not allow for them`;
  return [`The test is of what the \`covariates\` leave${leftOut.length > 0 ? without : ''}.`];
}

function readings(found: boolean, oneTrait: boolean): string[] {
  if (!oneTrait) return found ? [] : ['Any partition may only cut a continuum into parts.'];
  return [
    found
      ? 'The groups run from low to high on all columns together, and might as well be levels of one trait.'
      : 'The columns rise and fall together, so any groups might as well be levels of one trait.',
  ];
}

export function untestedStructure(cause: string, size: { rows: number; columns: number }): StructureTest {
  const message = `${cause} to test whether there are groups at all.`;
  return { found: null, p: null, z: null, oneTrait: false, ...size, imputations: 0, references: 0, message };
}

function whyUntested(rows: number, leftOut: string[] = []): string {
  if (rows < FEWEST_ROWS) return `${counted(rows, 'distinct row')} ${rows === 1 ? 'is' : 'are'} too few`;
  return leftOut.length > 0
    ? `The test for structure cannot allow for the \`covariates\` in ${showAll(leftOut)}, which leaves no column`
    : 'The columns vary too little';
}

/** Rows in an order that is to be kept, with the subjects that each stands for. */
interface CountedRows {
  rows: readonly number[];
  counts: Float64Array;
  /** Any sampling weights. */
  weights?: Float64Array;
  /** Terms whose effects are no evidence of groups, by row of the table. */
  covariates?: Float64Array[];
}

/**
 * The test needs subjects who stand for the population as they are. So each is kept with a chance in proportion to their
 * weight, which leaves about Kish's effective number of them, or the `most` that are needed.
 */
function selfWeighting(counts: Float64Array, given: Float64Array, most: number, random: Random) {
  const weights = given.map((weight, at) => weight * counts[at]);
  const total = sumOf(weights);
  const certain = Math.max(dot(weights, weights) / total, total / most);
  if (weights.every((weight) => weight === 0 || weight === weights[0])) return counts;
  return weights.map((weight) => Number(random.uniform() * certain < weight));
}

export async function assessStructure(
  job: Job,
  { profiles, duplicates }: Pick<Findings, 'profiles' | 'duplicates'>,
  subjects?: CountedRows,
): Promise<StructureTest> {
  const random = new Random(job.seed, 'structure sample');
  const chosen = atMost(profiles, MOST_COLUMNS, random);
  const all = chosen.map(({ variable }) => ({
    name: variable.name,
    levels: variable.levels,
    values: atLimits(variable),
  }));
  const copies = new Set(duplicates.map(({ row }) => row));
  const { rows: most } = CAPS.structure;
  const rows = subjects?.rows ?? observedRows(all).filter((row) => !copies.has(row));
  const counts = subjects?.counts.map((count, at) => (copies.has(rows[at]) ? 0 : count));
  const drawn = subjects?.weights && counts ? selfWeighting(counts, subjects.weights, most, random) : counts;
  const sample = drawn ? withRepeats(rows, sampleSubjects(drawn, most, random)) : atMost(rows, most, random);
  job.noteSample('structure', sample.length, counts ? sumOf(counts) : rows.length);
  const scored =
    sample.length < FEWEST_ROWS ? [] : winsorize(all.map((variable) => keepRows(variable, sample)));
  const terms = subjects?.covariates?.map((term) => pickValues(term, sample)) ?? [];
  const categories = all.flatMap(({ name, levels }) => (levels ? name : []));
  const { variables, leftOut } =
    terms.length > 0
      ? allowForCovariates(scored, terms, categories)
      : { variables: scored, leftOut: undefined };
  const size = { rows: sample.length, columns: variables.length, ...(leftOut && { leftOut }) };
  if (variables.length === 0) return untestedStructure(whyUntested(sample.length, leftOut), size);

  const completed = await complete(job, variables);
  const cells = size.rows * size.columns;
  const { reference, variances, leading } = await job.runSingle(
    'preparing the test',
    referenceFitTask,
    completed,
    100 * cells * size.columns,
  );
  const measure = async (tables: Matrix[][], from: number, to: number) => {
    const batches = Array.from({ length: (to - from) / DRAWS.perTask }, (_, batch) => ({
      reference,
      draws: Array.from({ length: DRAWS.perTask }, (__, at) => from + batch * DRAWS.perTask + at),
    }));
    return job.run({
      name: 'testing for structure',
      task: tightnessTask,
      inputs: [...tables, ...batches].map((of) => () => ({ of, variances, seed: job.seed })),
      operations: (to - from) * (20_000 * size.rows + 10 * cells * size.columns),
    });
  };
  const [observed, ...first] = await measure([completed], 0, DRAWS.first);
  const references = first.flat();
  const early = pValue(zScores(observed, references), references.length);
  if (early > UNDECIDED.above && early < UNDECIDED.below)
    references.push(...(await measure([], DRAWS.first, DRAWS.most)).flat());

  const scores = zScores(observed, references);
  const p = pValue(scores, references.length);
  const found = p < LEVEL;
  // Groups along one trait are still a finding if it is measured in real units. On a rating scale they may be artefacts.
  const oneTrait = leading[0] > DOMINANT * leading[1] && !(found && chosen.some(isMeasured));
  return {
    found,
    p,
    z: Math.max(...scores) + 0,
    oneTrait,
    ...size,
    imputations: completed.length > 1 ? completed.length : 0,
    references: references.length,
    message: [testSentence(found, p), ...covariatesSentences(leftOut), ...readings(found, oneTrait)].join(
      ' ',
    ),
  };
}

export function structureWarning(structure: StructureTest | null): Warning[] {
  return structure?.found === false ? [{ code: 'no-structure', message: structure.message }] : [];
}
