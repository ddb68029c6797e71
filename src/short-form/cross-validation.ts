// Each subject's class by forms of every length that were chosen, and fitted, without their fold.
import { pickValues } from '../data/variable.js';
import type { Equation } from '../predict/short-form/model.js';
import { highest, observedPatterns, scorer, termValues } from '../predict/short-form/scoring.js';
import { CAPS } from '../runtime/caps.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import { crossValidationFolds } from '../statistics/folds.js';
import type { Candidate } from './candidates.js';
import { equationsTask, fullPattern, pooledTerms } from './equations.js';
import { type Path, selectionTask } from './selection.js';
import type { Subjects } from './subjects.js';
import type { Sampler } from './training.js';

export interface Study {
  subjects: Subjects;
  candidates: Candidate[];
  /** The subjects, sorted by their values. */
  order: number[];
  sample: Sampler;
  /** Of the longest form. */
  length: number;
}

export interface Validation {
  /** Chosen on all subjects. */
  path: Path;
  /** Chosen without each fold. */
  foldPaths: Path[];
  foldOf: Int32Array;
  /** Per length from 1, each subject's class as in their `labels`, or −1 if they have none of the form's variables. */
  assigned: Int32Array[];
  /** Per subject, how many of their fold's first variables they have with none missing. */
  completeUpTo: Int32Array;
}

// With few subjects, a fit to four fifths of them is noticeably worse than one to all.
const foldCount = (subjects: number) => (subjects < 2000 ? 10 : 5);

/** The subjects of each fold that has any. */
function drawFolds({ subjects: { labels, design }, order }: Study, seed: number) {
  const folds = foldCount(labels.length);
  const plan = { strata: labels, order, folds };
  const sharesUnits = design && new Set(design.units).size < labels.length;
  const random = new Random(seed, 'short form folds');
  const foldOf = crossValidationFolds(sharesUnits ? { ...plan, units: design.units } : plan, random);
  const members = Array.from({ length: folds }, (): number[] => []);
  foldOf.forEach((fold, subject) => members[fold].push(subject));
  return { foldOf, members: members.filter(({ length }) => length > 0) };
}

/** A rough count of the multiply-adds of so many Newton steps on a sample. */
export function stepOperations({ subjects: { labels, classes }, length }: Study, steps: number): number {
  const size = classes.length * (length + 2);
  return steps * Math.min(labels.length, CAPS.shortFormChoice.rows) * (100 + size * size);
}

interface HeldOut {
  members: number[];
  path: Path;
  chosen: Candidate[];
  /** Per variable, those of the `members`. */
  values: Float64Array[];
  patterns: Int32Array;
}

function scoreFold(
  fold: HeldOut,
  equations: Equation[][],
  k: number,
  { assigned, completeUpTo }: Validation,
) {
  const { members, path, chosen, values, patterns } = fold;
  const pooled = pooledTerms(path.terms);
  const columns = pooled.terms.map((term) =>
    termValues(term, chosen[term.variable].field, values[term.variable]),
  );
  const scores = new Float64Array(k);
  path.terms.forEach((terms, step) => {
    const own = pooled.places[step].map((at) => columns[at]);
    const score = scorer(terms, equations[step], own);
    const full = fullPattern(step + 1);
    members.forEach((subject, at) => {
      assigned[step][subject] = score(at, patterns[at] & full, scores) ? highest(scores) : -1;
      if ((patterns[at] & full) === full) completeUpTo[subject] = step + 1;
    });
  });
}

export async function crossValidate(job: Job, study: Study): Promise<Validation> {
  const { subjects, candidates, sample, length } = study;
  const { foldOf, members } = drawFolds(study, job.seed);
  const without = (fold: number, some: Candidate[]) =>
    sample(some, CAPS.shortFormChoice.rows, (subject) => foldOf[subject] !== fold);
  const [path, ...foldPaths] = await job.run({
    name: 'choosing variables',
    task: selectionTask,
    inputs: [-1, ...members.keys()].map((fold) => () => ({ training: without(fold, candidates), length })),
    operations: stepOperations(study, members.length * length * (20 + candidates.length / 2)),
  });

  const folds = foldPaths.map((own, fold): HeldOut => {
    const chosen = own.order.map((j) => candidates[j]);
    const values = chosen.map((candidate) => pickValues(candidate.values, members[fold]));
    return { members: members[fold], path: own, chosen, values, patterns: observedPatterns(values) };
  });
  const distinct = folds.map(({ patterns }) => [...new Set(patterns)]);
  const formsOf = (fold: number) =>
    foldPaths[fold].terms.map((terms, step) => ({
      length: step + 1,
      terms,
      patterns: distinct[fold].map((pattern) => pattern & fullPattern(step + 1)),
    }));
  const equations = await job.run({
    name: 'cross-validating',
    task: equationsTask,
    inputs: folds.map(({ chosen }, fold) => () => ({
      training: without(fold, chosen),
      forms: formsOf(fold),
    })),
    operations: stepOperations(study, 5 * (distinct.flat().length + folds.length * length)),
  });

  const perSubject = () => new Int32Array(foldOf.length);
  const validation = {
    path,
    foldPaths,
    foldOf,
    assigned: Array.from({ length }, perSubject),
    completeUpTo: perSubject(),
  };
  folds.forEach((fold, at) => scoreFold(fold, equations[at], subjects.classes.length, validation));
  return validation;
}
