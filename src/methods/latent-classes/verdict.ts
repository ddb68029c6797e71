// What the verdict needs to know of the classes, and on categorical items of one latent trait in their place.
import { sumOf } from '../../data/sum.js';
import { bestFit } from '../../mixture/criteria.js';
import type { Dataset } from '../../mixture/dataset.js';
import { evidenceFor } from '../../mixture/evidence.js';
import { coarseFactor, normalFactor } from '../../mixture/factor.js';
import { type EmSettings, isUsable, resuming } from '../../mixture/fit.js';
import { PRECISION, fitAll, withPrecision } from '../../mixture/search.js';
import type { Job } from '../../runtime/job.js';
import type { StructureTest } from '../../structure/assess.js';
import { judgeClasses } from '../../verdict/classes.js';
import type { ClassFit } from './choice.js';
import { areInOrder } from './class-order.js';
import { type ClassMixture, classMixture } from './mixture.js';
import type { PreparedTable } from './sample.js';
import type { Solution } from './solution.js';

export const TRAIT_STAGE = 'fitting one trait';

interface Judged {
  sample: PreparedTable;
  structure: StructureTest | null;
  settings: EmSettings;
  solution: Solution;
  /** All fits, with those of one class. */
  fits: ClassFit[];
}

/** One class with a normal factor, and with the covariates and pairs of the mixture that it is `like`. */
async function fitTrait(job: Job, { data, columns }: PreparedTable, like: ClassMixture, given: EmSettings) {
  const [rough, exact] = [coarseFactor(), normalFactor()].map((factor) =>
    classMixture(columns, { ...like, k: 1, membership: undefined, factors: [factor] }),
  );
  const roughly = { ...withPrecision(given, PRECISION.unlisted, data), starts: 1 };
  const [{ estimates }] = await fitAll(job, TRAIT_STAGE, [{ data, mixture: rough, settings: roughly }]);
  const settings = withPrecision(given, PRECISION.starts, data);
  const [trait] = await fitAll(job, TRAIT_STAGE, [resuming(data, { mixture: exact, estimates }, settings)]);
  return trait;
}

/** What predicts the class would predict a trait too, so it must not count for the classes. */
async function withoutMembership(job: Job, data: Dataset, fit: ClassFit, given: EmSettings) {
  if (!fit.mixture.membership) return fit;
  const mixture = { ...fit.mixture, membership: undefined };
  const settings = { ...withPrecision(given, PRECISION.starts, data), starts: 0 };
  const [plain] = await fitAll(job, TRAIT_STAGE, [{ data, mixture, from: [fit.labels], settings }]);
  return plain;
}

/** The verdict, and the test for structure with a message that agrees with it. */
export async function giveVerdict(job: Job, { sample, structure, settings, solution, fits }: Judged) {
  if (!structure || fits.every((fit) => fit.k === 1)) return { verdict: null, structure };
  const { data, columns, weighting, jacobian } = sample;
  const { k, distinctPosterior } = solution;
  const subjects = sumOf(data.weights);
  const bicOf = (fit: ClassFit | undefined) =>
    fit ? evidenceFor(fit, { subjects, designEffect: weighting.designEffect, jacobian }).bic : null;
  const [single, best] = [true, false].map((isSingle) => {
    const some = fits.filter((fit) => isUsable(fit) && (fit.k === 1) === isSingle);
    return some.length > 0 ? bestFit(some, 'bic', subjects) : undefined;
  });
  const levels = columns.flatMap((column) => column.levels?.length ?? []);
  const areItems = levels.length === columns.length;
  const trait = areItems ? await fitTrait(job, sample, solution.fit.mixture, settings) : undefined;
  return judgeClasses(structure, {
    k,
    singleBic: bicOf(single),
    classesBic: bicOf(best && (await withoutMembership(job, data, best, settings))),
    traitBic: bicOf(trait),
    inOrder: areItems && k > 1 ? areInOrder(data, columns, distinctPosterior) : null,
    patterns: areItems ? levels.reduce((product, count) => product * count, 1) : null,
    hasRatings: levels.some((count) => count > 2),
    hasMembership: data.predictors !== undefined,
  });
}
