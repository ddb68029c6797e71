// Repeated cross-validation of the three models.
import { sumOf } from '../../data/sum.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { counted, withCommas } from '../../runtime/words.js';
import { type Design, designDf } from '../../statistics/design.js';
import { crossValidationFolds } from '../../statistics/folds.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { ROC_STEPS } from './concordance.js';
import {
  type Difference,
  type Performance,
  type Statistic,
  combined,
  difference,
  performance,
  ratioStatistic,
} from './estimates.js';
import { type FoldInput, type FoldScore, foldTask } from './fold.js';
import { type Target, isRanked, setCount } from './target.js';

export const FOLDS = 5;
/** Of the events, and of each category that is scored: two for each fold. */
export const LEAST_EVENTS = 10;
const LEAST_SUBJECTS = 20;
const MOST_COEFFICIENTS = 1500;
// The split sways a small sample's figures, so it is repeated while all repeats together have at most so many rows.
const REPEATS = { most: 5, rows: 10_000 };

export type ByModel<Each> = Record<'base' | 'clusters' | 'variables', Each>;

export interface Comparison extends ByModel<Performance> {
  /** The first model less the second. */
  differences: Record<'clustersVsBase' | 'variablesVsBase' | 'clustersVsVariables', Difference>;
  /** For two values: each model's sensitivity at each false positive rate, averaged over the folds. */
  roc: (ByModel<number[]> & { falsePositiveRate: number[] }) | null;
  /** How often the subjects were split into folds. */
  repeats: number;
}

export interface Problem extends Omit<FoldInput, 'training' | 'scored'> {
  design: Design | undefined;
}

const tooFew = (message: string) => new LacunaError('too-few-rows', message);

export function categoryCounts(target: Target): number[] {
  const { values } = target;
  return [...sumsByGroup(new Float64Array(values.length).fill(1), values, setCount(target) + 1)];
}

/** The number of subjects that the precision rests on. Refuses too few. */
function limitingCount(target: Target): number {
  const { family, values } = target;
  if (values.length < LEAST_SUBJECTS)
    throw tooFew(
      `It is known for ${counted(values.length, 'subject')}, and cross-validation needs ${LEAST_SUBJECTS}.`,
    );
  if (family === 'multinomial') {
    const scored = categoryCounts(target).filter((count) => count >= LEAST_EVENTS);
    if (scored.length > 1) return Math.min(...scored);
    throw tooFew(`Cross-validation needs two categories with ${LEAST_EVENTS} subjects each.`);
  }
  if (family === 'linear') return values.length;
  const events = values.filter((value) => value > 0).length;
  const count = family === 'logistic' ? Math.min(events, values.length - events) : events;
  if (count >= LEAST_EVENTS) return count;
  throw tooFew(
    `There are too few events: ${counted(count, 'subject')} ${count < events ? 'without' : 'with'} one, and cross-validation needs ${LEAST_EVENTS}.`,
  );
}

/** The sampling units, where any has several subjects. */
function sharedUnits(design: Design | undefined): Int32Array | undefined {
  const count = new Set(design?.units).size;
  if (!design || count === design.units.length) return undefined;
  if (count >= FOLDS && designDf(design) > 0) return design.units;
  throw tooFew(
    `The folds keep each \`psu\` whole, and need ${FOLDS} units, two of them in one stratum. There ${count === 1 ? 'is' : 'are'} ${count}.`,
  );
}

/** Refuses models that are too large, and gives the rough cost of a fold. */
function foldOperations({ target, covariates, arms = 0, classes, variables }: Problem): number {
  const rows = target.values.length;
  const size =
    setCount(target) * (1 + covariates.length + (1 + arms) * Math.max(classes.length, variables.length));
  if (size > MOST_COEFFICIENTS)
    throw new LacunaError(
      'too-large',
      `A model would have ${withCommas(size)} coefficients, and the limit is ${withCommas(MOST_COEFFICIENTS)}.`,
    );
  checkMemory(24 * rows * (10 + covariates.length + (1 + arms) * (classes.length + variables.length)));
  return rows * (4 * size * size + 2000) + 10 * size * size * size;
}

function splitSubjects({ target, design }: Problem, seed: number) {
  const { family, values } = target;
  const units = sharedUnits(design);
  const strata = values.map((value) =>
    isRanked(target) ? value : Number(family === 'poisson' && value > 0),
  );
  const repeats = Math.max(1, Math.min(REPEATS.most, Math.floor(REPEATS.rows / values.length)));
  const rows = Int32Array.from(values.keys());
  return Array.from({ length: repeats }, (_, repeat) => {
    const random = new Random(seed, 'predictive value', repeat);
    const foldOf = crossValidationFolds({ strata, units, folds: FOLDS }, random);
    return Array.from({ length: FOLDS }, (__, fold) => ({
      training: rows.filter((row) => foldOf[row] !== fold),
      scored: rows.filter((row) => foldOf[row] === fold),
    })).filter(({ scored }) => scored.length > 0);
  });
}

/** One model's measure over the folds of one split. For several categories, the mean over those that are common enough. */
export function modelStatistic(target: Target, folds: { scored: Int32Array; score: FoldScore }[]): Statistic {
  const { family, weights } = target;
  const wanted =
    family === 'multinomial'
      ? categoryCounts(target).flatMap((count, category) => (count >= LEAST_EVENTS ? category : []))
      : [0];
  const statistics = wanted.map((part) => {
    const numerators = new Float64Array(weights.length);
    const denominators = new Float64Array(weights.length);
    for (const { scored, score } of folds)
      scored.forEach((row, at) => {
        numerators[row] = score.parts[part].numerators[at];
        denominators[row] = score.parts[part].denominators[at];
      });
    return ratioStatistic({ numerators, denominators }, weights, isRanked(target) ? 2 : 1);
  });
  if (!statistics.every(({ estimate }) => Number.isFinite(estimate)))
    throw tooFew('No fold has subjects whose outcomes can be told apart.');
  return combined(statistics, new Array<number>(wanted.length).fill(1 / wanted.length));
}

const ROC_DIGITS = 1e4;

function meanCurve(scores: FoldScore[]): number[] {
  const sums = Array.from({ length: ROC_STEPS + 1 }, (_, step) =>
    sumOf(scores.map(({ roc }) => roc?.[step] ?? 0)),
  );
  return sums.map((sum) => Math.round((ROC_DIGITS * sum) / sums[ROC_STEPS]) / ROC_DIGITS);
}

/** The subjects must come in an order that the file's does not change. Throws where they are too few. */
export async function compareModels(job: Job, problem: Problem): Promise<Comparison> {
  const { design, ...shared } = problem;
  const { target } = problem;
  const df = Math.min(limitingCount(target) - 1, (design && designDf(design)) || Infinity);
  const operations = foldOperations(problem);
  const splits = splitSubjects(problem, job.seed);
  const folds = splits.flat();
  const scores = await job.run({
    name: 'cross-validating',
    task: foldTask,
    inputs: folds.map((fold) => () => ({ ...shared, ...fold })),
    operations: folds.length * operations,
  });
  const models = [0, 1, 2];
  const [base, clusters, variables] = models.map((model) =>
    splits.map((split) =>
      modelStatistic(
        target,
        split.map((fold) => ({ scored: fold.scored, score: scores[folds.indexOf(fold)][model] })),
      ),
    ),
  );
  const curve = (model: number) => meanCurve(scores.map((ofFold) => ofFold[model]));
  const sampling = { design, df, isConcordance: isRanked(target) };
  return {
    base: performance(base, sampling),
    clusters: performance(clusters, sampling),
    variables: performance(variables, sampling),
    differences: {
      clustersVsBase: difference(clusters, base, sampling),
      variablesVsBase: difference(variables, base, sampling),
      clustersVsVariables: difference(clusters, variables, sampling),
    },
    roc:
      target.family === 'logistic'
        ? {
            falsePositiveRate: Array.from({ length: ROC_STEPS + 1 }, (_, step) => step / ROC_STEPS),
            base: curve(0),
            clusters: curve(1),
            variables: curve(2),
          }
        : null,
    repeats: splits.length,
  };
}
