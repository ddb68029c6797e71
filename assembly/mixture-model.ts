// A mixture of normal components with a common precision K, on incomplete rows laid out as in normal-model.ts.
// A row of `effects` is a component's h = K·μ, then ln π − μᵀ·K·μ/2. With x holding 0 in its gaps M,
// K_MM = L·Lᵀ and y = L⁻¹·(h − K·x)_M, the gaps integrate out of the joint density to leave
//
//   exp( effects·(x, 1) + ‖y‖²/2 ) · exp(−xᵀ·K·x/2) · √(|K| / |K_MM|)
//
// of which only the first factor depends on the component. Given the component, the gaps are L⁻ᵀ·(y + noise).
import { at, clear, get, getInt, set } from './lanes';
import { addScaled, dot, logDeterminant, solveLower, solveLowerTransposed } from './linear-algebra';
import { addChanges, addToColumns, factorGaps } from './normal-model';

/**
 * The I-step: draws each row's component with one of `uniforms`, then its gaps with `noise`. Writes `values` and
 * `changes` as `fillGaps` does, and each component's sums of completed rows, ending in their number, to `sums`.
 * Returns Σ_rows ln Σ_components of the first factor above, less Σ ln|K_MM|/2; NaN if K is not positive definite.
 * `work` has room for d² + (2·count + 1)·(d + 1) values.
 */
export function fillGapsInMixture(
  rows: usize,
  d: i32,
  patterns: usize,
  patternCount: i32,
  precision: usize,
  effects: usize,
  count: i32,
  uniforms: usize,
  noise: usize,
  work: usize,
  values: usize,
  changes: usize,
  sums: usize,
): f64 {
  const width = d + 1;
  const factor = work;
  const pulls = at(factor, d * d);
  const shared = at(pulls, count * d);
  const weights = at(shared, d);
  const whitened = at(weights, count);
  clear(changes, width * width);
  clear(sums, count * width);
  let logLikelihood: f64 = 0;
  for (let p = 0; p < patternCount; p++) {
    const members = getInt(patterns, 0);
    const gaps = getInt(patterns, 1);
    const columns = patterns + 8;
    patterns = columns + ((<usize>gaps) << 2);
    if (!factorGaps(precision, width, columns, gaps, factor)) return NaN;
    logLikelihood -= 0.5 * <f64>members * logDeterminant(factor, gaps, gaps);
    for (let g = 0; g < count; g++) {
      for (let a = 0; a < gaps; a++) set(pulls, g * gaps + a, get(effects, g * width + getInt(columns, a)));
      solveLower(factor, gaps, gaps, at(pulls, g * gaps));
    }

    for (let i = 0; i < members; i++) {
      for (let a = 0; a < gaps; a++) set(shared, a, -dot(at(precision, getInt(columns, a) * width), rows, d));
      solveLower(factor, gaps, gaps, shared);
      let top: f64 = -Infinity;
      for (let g = 0; g < count; g++) {
        let score = dot(at(effects, g * width), rows, width);
        for (let a = 0; a < gaps; a++) {
          const y = get(pulls, g * gaps + a) + get(shared, a);
          set(whitened, g * gaps + a, y);
          score += 0.5 * y * y;
        }
        set(weights, g, score);
        top = max(top, score);
      }
      let total: f64 = 0;
      for (let g = 0; g < count; g++) set(weights, g, (total += Math.exp(get(weights, g) - top)));
      logLikelihood += top + Math.log(total);
      let drawn = 0;
      while (drawn < count - 1 && get(weights, drawn) <= total * get(uniforms, 0)) drawn++;

      for (let a = 0; a < gaps; a++) set(values, a, get(whitened, drawn * gaps + a) + get(noise, a));
      solveLowerTransposed(factor, gaps, gaps, values);
      addChanges(changes, rows, width, columns, gaps, values);
      addScaled(at(sums, drawn * width), rows, 1, width);
      addToColumns(at(sums, drawn * width), columns, gaps, values, 1);
      uniforms = at(uniforms, 1);
      noise = at(noise, gaps);
      values = at(values, gaps);
      rows = at(rows, width);
    }
  }
  return logLikelihood;
}
