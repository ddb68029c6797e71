// A link spreads a score out, but cannot part the values that are tied at its floor or ceiling. Subjects who stay there
// have no noise, and so draw a class. The ordinal model has room for such a pile, so the verdict takes the score as grades.
import { extremesOf } from '../data/variable.js';
import type { Cohort } from '../mixture/dataset.js';
import { type EmSettings, isUsable } from '../mixture/fit.js';
import { range } from '../mixture/parameters.js';
import { PRECISION, fitAll, withPrecision } from '../mixture/search.js';
import { type GrowthMixture, isDiscrete, responseBlock } from '../mixture/trajectory/model.js';
import type { Job } from '../runtime/job.js';
import type { Subsamples } from './continuous-alternative.js';
import { type GrowthFit, plainResponse } from './form.js';

// Of the visits. A smaller pile draws no class.
const LEAST_PILE = 0.02;
// So many lose only a few percent of what the score tells.
const GRADES = 12;
const FRESH_STARTS = 3;

/** The greatest value of each grade but the last. The ends of the scale are grades of their own. Undefined without a pile. */
function gradeTops(values: Float64Array): number[] | undefined {
  const { min, max } = extremesOf(values);
  const inner = values.filter((value) => value > min && value < max).sort();
  const atFloor = values.filter((value) => value === min).length;
  const [floor, ceiling] = [atFloor, values.length - inner.length - atFloor].map(
    (count) => count > 1 && count >= LEAST_PILE * values.length,
  );
  if (!floor && !ceiling) return undefined;
  const quantiles = range(GRADES - 1).map((at) => inner[Math.floor(((at + 1) * inner.length) / GRADES)]);
  const tops = [floor ? [min] : [], inner.length > 0 ? quantiles : [], ceiling ? [inner.at(-1) ?? min] : []];
  return [...new Set(tops.flat())];
}

export interface Judged {
  cohort: Cohort;
  samples: Subsamples | undefined;
  fits: GrowthFit[];
}

/** The same, with each piled score cut into grades and the fits made anew. Undefined if there is no such score. */
export async function asGrades(job: Job, { cohort, samples, fits }: Judged, given: EmSettings) {
  const [{ mixture: form }] = fits;
  const tops = form.blocks.map(({ response }, r) =>
    response.family === 'bounded' ? gradeTops(cohort.indicators[r].values) : undefined,
  );
  if (tops.every((each) => !each)) return undefined;
  const graded = (some: Cohort): Cohort => ({
    ...some,
    indicators: some.indicators.map((visits, r) => ({
      ...visits,
      values: visits.values.map((value) => tops[r]?.filter((top) => value > top).length ?? value),
    })),
  });
  const blocks = form.blocks.map((block, r) =>
    tops[r] ? responseBlock({ ...plainResponse('ordinal'), grades: tops[r].length + 1 }, r) : block,
  );
  const degrees = blocks.every(({ response }) => isDiscrete(response)) ? null : form.degrees;
  const data = graded(cohort);
  const settings = { ...withPrecision(given, PRECISION.mixtures, data), starts: samples ? 0 : FRESH_STARTS };
  const requests = fits.map((fit) => {
    const mixture: GrowthMixture = { ...fit.mixture, blocks, degrees };
    return { data, mixture, from: [fit.labels], finalists: 2, settings };
  });
  const refitted = await fitAll(job, 'allowing for skew', requests);
  if (!isUsable(refitted[0])) return undefined;
  const estimates = samples && (samples.estimates === cohort ? data : graded(samples.estimates));
  return {
    cohort: data,
    samples: samples && estimates && { starts: graded(samples.starts), estimates },
    fits: refitted,
  };
}
