// A log-linear model for the L joint levels of one or two categorical items. In component w, for covariates x:
//
//   P(l) ∝ odds[l, w] · exp(slopes[l]·x)
//
// Rows with the same x make a pattern, and those of a pattern with the same answers a cell. Pattern g has the cells from
// `starts[g]` up to `starts[g + 1]`. A cell is three i32 in `cells`: the first joint level that its answers allow, the step to
// the next and their number, which is above 1 where one of two items is missing. `odds`, `logs` and `counts` have rows
// of an even `width`, with a value per component.
import { expPair, logPair } from './elementary';
import { accumulate, at, clear, get, getInt, set } from './lanes';
import { addScaled, dot } from './linear-algebra';

// In logs. No level's probability may underflow to 0.
const LEAST_TILT: f64 = -200;

/** Writes P(l), a row per level, to `out`. After it there must be room for a row and L + 1 values. */
function levelProbabilities(
  odds: usize,
  levels: i32,
  slopes: usize,
  x: usize,
  q: i32,
  width: i32,
  out: usize,
): void {
  const totals = at(out, levels * width);
  const tilts = at(totals, width);
  let top = -Infinity;
  for (let l = 0; l < levels; l++) {
    set(tilts, l, dot(at(slopes, l * q), x, q));
    top = max(top, get(tilts, l));
  }
  for (let l = 0; l < levels; l++) set(tilts, l, max(LEAST_TILT, get(tilts, l) - top));
  set(tilts, levels, 0);
  for (let l = 0; l < levels; l += 2) v128.store(at(tilts, l), expPair(v128.load(at(tilts, l))));
  for (let w = 0; w < width; w += 2) {
    let total = f64x2.splat(0);
    for (let l = 0; l < levels; l++) {
      const tilted = f64x2.mul(v128.load(at(odds, l * width + w)), v128.load64_splat(at(tilts, l)));
      v128.store(at(out, l * width + w), tilted);
      total = f64x2.add(total, tilted);
    }
    const inverse = f64x2.div(f64x2.splat(1), total);
    for (let l = 0; l < levels; l++) {
      const each = at(out, l * width + w);
      v128.store(each, f64x2.mul(v128.load(each), inverse));
    }
  }
}

/** A cell's probability in two components. @inline */
function cellProbability(cell: usize, probabilities: usize, width: i32): v128 {
  let sum = f64x2.splat(0);
  for (let left = getInt(cell, 2), l = getInt(cell, 0); left > 0; left--, l += getInt(cell, 1))
    sum = f64x2.add(sum, v128.load(at(probabilities, l * width)));
  return sum;
}

/** Writes each cell's log probabilities to `logs`. `work` has room for L + 1 rows and L + 1 values. */
export function logLinearDensities(
  patterns: i32,
  starts: usize,
  cells: usize,
  covariates: usize,
  q: i32,
  levels: i32,
  odds: usize,
  slopes: usize,
  width: i32,
  work: usize,
  logs: usize,
): void {
  for (let g = 0; g < patterns; g++) {
    levelProbabilities(odds, levels, slopes, at(covariates, g * q), q, width, work);
    for (let cell = getInt(starts, g); cell < getInt(starts, g + 1); cell++)
      for (let w = 0; w < width; w += 2)
        v128.store(
          at(logs, cell * width + w),
          logPair(cellProbability(cells + 12 * cell, at(work, w), width)),
        );
  }
}

/**
 * The score and the information in S `statistics`, which have a value per level each. A pattern's moments are S rows of
 * observed less expected sums, and then the lower triangle of rows of their covariances. `sums` gets the moments of all
 * patterns, and then the same times each covariate. `squares` gets, for each pair (e, e′ ≤ e) of the first E statistics,
 * the lower triangle in a q·q matrix of Σ covariance·x·xᵀ over patterns and components.
 *
 * `work` has room for the moments, 2L + S + 2 rows and L + 1 values.
 */
export function addLogLinearMoments(
  patterns: i32,
  starts: usize,
  cells: usize,
  covariates: usize,
  q: i32,
  levels: i32,
  odds: usize,
  slopes: usize,
  width: i32,
  work: usize,
  counts: usize,
  statistics: usize,
  statisticCount: i32,
  effectCount: i32,
  sums: usize,
  squares: usize,
): void {
  const size = (statisticCount + (statisticCount * (statisticCount + 1)) / 2) * width;
  const moments = work;
  const covariances = at(moments, statisticCount * width);
  const residuals = at(moments, size);
  const subjects = at(residuals, levels * width);
  const means = at(subjects, width);
  const probabilities = at(means, statisticCount * width);
  for (let g = 0; g < patterns; g++) {
    const x = at(covariates, g * q);
    levelProbabilities(odds, levels, slopes, x, q, width, probabilities);
    clear(work, size + (levels + 1 + statisticCount) * width);
    for (let cell = getInt(starts, g); cell < getInt(starts, g + 1); cell++)
      spreadOverLevels(
        cells + 12 * cell,
        at(counts, cell * width),
        probabilities,
        width,
        residuals,
        subjects,
      );
    for (let l = 0; l < levels; l++) {
      for (let w = 0; w < width; w += 2) {
        const expected = f64x2.mul(v128.load(at(subjects, w)), v128.load(at(probabilities, l * width + w)));
        accumulate(at(residuals, l * width + w), f64x2.neg(expected));
      }
    }

    let covariance = covariances;
    for (let s = 0; s < statisticCount; s++) {
      const statistic = at(statistics, s * levels);
      for (let l = 0; l < levels; l++) {
        const value = get(statistic, l);
        if (value == 0) continue;
        addScaled(at(moments, s * width), at(residuals, l * width), value, width);
        addScaled(at(means, s * width), at(probabilities, l * width), value, width);
      }
      for (let other = 0; other <= s; other++, covariance = at(covariance, width)) {
        for (let l = 0; l < levels; l++) {
          const product = get(statistic, l) * get(statistics, other * levels + l);
          if (product != 0) addScaled(covariance, at(probabilities, l * width), product, width);
        }
        for (let w = 0; w < width; w += 2) {
          const ofMeans = f64x2.mul(
            v128.load(at(means, s * width + w)),
            v128.load(at(means, other * width + w)),
          );
          const centered = f64x2.sub(v128.load(at(covariance, w)), ofMeans);
          v128.store(at(covariance, w), f64x2.mul(v128.load(at(subjects, w)), centered));
        }
      }
    }

    addScaled(sums, moments, 1, size);
    for (let t = 0; t < q; t++) addScaled(at(sums, (t + 1) * size), moments, get(x, t), size);
    for (let pair = 0; q > 0 && pair < (effectCount * (effectCount + 1)) / 2; pair++) {
      let total: f64 = 0;
      for (let w = 0; w < width; w++) total += get(covariances, pair * width + w);
      for (let t = 0; t < q; t++) addScaled(at(squares, (pair * q + t) * q), x, total * get(x, t), t + 1);
    }
  }
}

/** Shares a cell's expected subjects among the levels that it allows, and adds them to the pattern's `subjects`. @inline */
function spreadOverLevels(
  cell: usize,
  counts: usize,
  probabilities: usize,
  width: i32,
  byLevel: usize,
  subjects: usize,
): void {
  for (let w = 0; w < width; w += 2) {
    const count = v128.load(at(counts, w));
    accumulate(at(subjects, w), count);
    const scale = f64x2.div(count, cellProbability(cell, at(probabilities, w), width));
    for (let left = getInt(cell, 2), l = getInt(cell, 0); left > 0; left--, l += getInt(cell, 1))
      accumulate(at(byLevel, l * width + w), f64x2.mul(scale, v128.load(at(probabilities, l * width + w))));
  }
}
