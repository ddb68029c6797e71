// Each class's bootstrap stability (Hennig 2007), in samples as large as the data.
import { sumOf } from '../data/sum.js';
import { pickValues } from '../data/variable.js';
import type { Weighting } from '../prepare/weights.js';
import { CAPS } from '../runtime/caps.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import { type Design, bootstrapUnits, inSubjectOrder } from '../statistics/design.js';
import { bootstrapSubjects, drawnRows, sumsByGroup } from '../statistics/sampling.js';
import { bestJaccards } from '../validate/cluster-stability.js';
import { type Dataset, pickRows, sampleRows } from './dataset.js';
import { type EmSettings, type Fit, fitMixture } from './fit.js';
import { stepOperations } from './layout.js';
import { range } from './parameters.js';

/** The subjects as they are resampled. Like ones share a row of the data. */
export interface Resampled extends Pick<Weighting, 'counts' | 'weights'> {
  labels: Int32Array;
  /** Each one's row in the data: one list, or one for each imputation that came with the data. */
  rows: Int32Array[];
  /** With it, whole units are resampled within their strata. */
  design?: Design;
}

interface Replicate {
  data: Dataset;
  fit: Pick<Fit, 'mixture' | 'estimates'>;
  subjects: Resampled;
  settings: EmSettings;
  replicate: number;
}

// Labels settle long before the likelihood does: in a fresh fit, and in one that goes on to a large resample.
const REFIT = { starts: 6, finalists: 2, tolerance: 1e-4 };
const LARGE_REFIT = { gain: 0.05, maxIterations: 200 };

/**
 * In a large resample, fresh starts come from a part of it and may miss a small class. So the data's own fit is a start
 * too. The likelihood of the whole resample decides between the two.
 */
function refit(data: Dataset, counts: Float64Array, { fit, settings: given, replicate }: Replicate): Fit {
  const { mixture } = fit;
  const seed = given.seed + 1 + replicate;
  const settings = { ...given, starts: REFIT.starts, tolerance: REFIT.tolerance, seed };
  const most = CAPS.bootstrapStarts.rows;
  const part =
    counts.length > most ? sampleRows(data, counts, most, new Random(seed, 'starts of a resample')) : data;
  const fresh = fitMixture({ data: part, mixture, finalists: REFIT.finalists, settings });
  if (sumOf(counts) <= most) return fresh;
  const from = [fresh.estimates.values, fit.estimates.values];
  const { gain, maxIterations } = LARGE_REFIT;
  return fitMixture({
    data,
    mixture,
    from,
    settings: { starts: 0, maxIterations, tolerance: gain / sumOf(data.weights), seed },
  });
}

/** Per subject, how often they are in a resample, and their weight in it. */
function resample({ counts, weights, design }: Resampled, random: Random) {
  if (!design) {
    const drawn = bootstrapSubjects(counts, random);
    return { counts: drawn, weights: drawn.map((count, at) => count * (weights[at] / counts[at])) };
  }
  const { draws, factors } = bootstrapUnits(design, random);
  const drawn = pickValues(draws, design.units);
  return {
    counts: drawn,
    weights: drawn.map((count, at) => count * factors[design.units[at]] * weights[at]),
  };
}

/** Per class, its best Jaccard index with a class of the fit to one resample. Null if that fit collapses. */
function jaccardsIn(input: Replicate): ReturnType<typeof bestJaccards> | null {
  const { data, subjects, settings, replicate } = input;
  const { counts, labels } = subjects;
  const { k } = input.fit.mixture;
  const rowOf = subjects.rows[replicate % subjects.rows.length];
  const drawn = resample(subjects, new Random(settings.seed, 'cluster stability', replicate));
  // A sample of no weight has no fit, so the data themselves stand in for it.
  const { counts: kept, weights: keptWeights } = sumOf(drawn.weights) > 0 ? drawn : subjects;
  const byRow = (values: Float64Array) => sumsByGroup(values, rowOf, data.weights.length);
  const rowCounts = byRow(kept);
  const rows = drawnRows(rowCounts);
  const again = refit(
    pickRows({ ...data, weights: byRow(keptWeights) }, rows),
    pickValues(rowCounts, rows),
    input,
  );
  if (again.estimates.collapsed) return null;

  const labelOfRow = new Int32Array(data.weights.length);
  rows.forEach((row, at) => (labelOfRow[row] = again.labels[at]));
  const shared = new Float64Array(k * k);
  for (const subject of drawnRows(kept))
    shared[labels[subject] * k + labelOfRow[rowOf[subject]]] += counts[subject];
  return bestJaccards(shared, k);
}

export const stabilityTask = { name: 'a mixture on a resample', run: jaccardsIn };

/** By resample, then class. There are none for a single class. */
export async function resampledJaccards(
  job: Job,
  { data, fit: { mixture, estimates }, subjects: given, settings }: Omit<Replicate, 'replicate'>,
  bootstraps: number,
): Promise<(number | null)[][]> {
  const replicates = range(mixture.k > 1 ? bootstraps : 0);
  const fit = { mixture, estimates };
  const subjects = { ...given, design: given.design && inSubjectOrder(given.design) };
  const found = await job.run({
    name: 'stability of each cluster',
    task: stabilityTask,
    inputs: replicates.map((replicate) => () => ({ data, fit, subjects, settings, replicate })),
    operations: replicates.length * 100 * stepOperations(data, mixture),
  });
  return found.filter((each) => each !== null);
}
