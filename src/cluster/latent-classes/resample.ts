// Fits to other samples: those drawn from a model, for the likelihood-ratio test, and those drawn from the rows.
import { sumOf } from '../../data/sum.js';
import { pickValues } from '../../data/variable.js';
import { CAPS } from '../../runtime/caps.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { drawnRows } from '../../statistics/sampling.js';
import { dot, identity } from '../../statistics/symmetric.js';
import { maxBy } from '../../data/max-by.js';
import {
  type EmSettings,
  RESAMPLE_LIMITS,
  type RatioRequest,
  type Resample,
} from '../../mixture/class-fit.js';
import { type Cases, type Design, type State, distinctCases, pickCases, sampleCases } from './design.js';
import { eachClass } from '../../mixture/blocks/family.js';
import { type ClassFit, fitAfresh, resume } from './fit.js';
import { type Layout, layoutOf } from './layout.js';

/** The lower Cholesky factor of a class's covariance. */
function factorOf(layout: Layout, values: Float64Array, c: number): Float64Array {
  const { joint, diagonal, covariances, square } = layout;
  const own = values.subarray(covariances + c * square, covariances + (c + 1) * square);
  const p = joint.length;
  if (diagonal || p === 0) return identity(p).map((one, at) => one * Math.sqrt(own[at % p]));
  return withScope((scope) => {
    const factor = scope.floatsFrom(own);
    scope.kernels.cholesky(factor.pointer, p, p);
    return factor.read();
  });
}

/** Rows from the model, with the gaps and the limits of `like`, in which each row counts a whole number of times. */
export function drawCases(like: Cases, design: Design, { values }: State, random: Random): Cases {
  const rows = [...like.weights].flatMap((weight, row) => new Array<number>(Math.round(weight)).fill(row));
  const drawn = { ...pickCases(like, rows), weights: new Float64Array(rows.length).fill(1) };
  const layout = layoutOf(design);
  const { singles, joint, means } = layout;
  const { k, degrees } = design;
  const factors = eachClass(k).map((c) => factorOf(layout, values, c));
  const shares = Array.from(values.subarray(0, k));
  const limits = like.sides.map((sides, j) => {
    const at = (side: number) => like.values[j].filter((_, row) => sides?.[row] === side).sort();
    return sides && { low: at(-1).at(0) ?? -Infinity, high: at(1).at(-1) ?? Infinity };
  });
  const put = (j: number, row: number, value: number) => {
    if (Number.isNaN(drawn.values[j][row])) return;
    const { low = -Infinity, high = Infinity } = limits[j] ?? {};
    drawn.values[j][row] = Math.max(low, Math.min(high, value));
    drawn.sides[j]?.fill(value <= low ? -1 : Number(value >= high), row, row + 1);
  };
  rows.forEach((_, row) => {
    const c = random.category(shares);
    for (const { j, family, shape, from, to } of singles)
      put(j, row, family.draw(shape, values.subarray(from, to), c, random));
    const stretch =
      degrees === null || joint.length === 0 ? 1 : Math.sqrt(degrees / random.chiSquare(degrees));
    const noise = new Float64Array(joint.length);
    joint.forEach((j, place) => {
      noise[place] = stretch * random.normal();
      put(
        j,
        row,
        values[means + c * joint.length + place] +
          dot(noise.subarray(0, place + 1), factors[c].subarray(place * joint.length)),
      );
    });
  });
  return drawn;
}

export type RatioInput = RatioRequest<Design, ClassFit> & { cases: Cases };

/** Twice the gain in log-likelihood from one more class, and the fit without it. Null if either collapses. */
export const classRatioTask = {
  name: 'a likelihood ratio of latent classes',
  run({ cases, design, from, settings }: RatioInput): { ratio: number; fewer: ClassFit } | null {
    const drawn =
      from &&
      drawCases(
        cases,
        { ...design, degrees: from.fit.degrees },
        from.fit.estimates,
        new Random(settings.seed, `likelihood ratio at ${design.k}`, from.replicate),
      );
    const own = drawn ? distinctCases(drawn).cases : cases;
    const [fewer, more] = [design.k, design.k + 1].map((k) => fitAfresh(own, { ...design, k }, settings));
    if (fewer.estimates.collapsed || more.estimates.collapsed) return null;
    return { ratio: 2 * (more.logLikelihood - fewer.logLikelihood), fewer };
  },
};

export interface RefitInput extends Resample {
  cases: Cases;
  design: Design;
  /** To the data themselves. */
  fit: ClassFit;
  settings: EmSettings;
}

/**
 * Labels the rows drawn for a bootstrap sample afresh. In a large one, fresh starts come from a part of it and may miss
 * a small class, so the data's own fit is a start too, and the likelihood of the whole sample decides.
 */
export const classRefitTask = {
  name: 'latent classes on a resample',
  run({ cases: all, counts, weights, design, fit, settings }: RefitInput): Int32Array | null {
    const rows = drawnRows(counts);
    const cases = pickCases({ ...all, weights }, rows);
    const { rows: most } = CAPS.bootstrapStarts;
    const random = new Random(settings.seed, 'starts of a resample');
    const part = rows.length > most ? sampleCases(cases, pickValues(counts, rows), most, random) : cases;
    const fresh = fitAfresh(part, design, settings);
    const ends =
      sumOf(counts) > most
        ? [fresh, fit].map((start) => resume(cases, design, start, RESAMPLE_LIMITS))
        : [fresh];
    const { estimates: mixture, labels } = maxBy(ends, (end) =>
      end.estimates.collapsed ? -Infinity : end.logLikelihood,
    );
    return mixture.collapsed ? null : labels;
  },
};
