// Tail areas by continued fractions (Abramowitz and Stegun 6.5.29, 6.5.31 and 26.5.8), accurate far into the tail.
import { exp, log } from '../runtime/elementary.js';

const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360_360];
const LOG_ROOT_TWO_PI = 0.9189385332046728;
const MOST_TERMS = 100_000;

export function logGamma(x: number): number {
  let product = 1;
  for (; x < 12; x++) product *= x;
  const series = STIRLING.reduceRight((sum, term) => term + sum / (x * x), 0) / x;
  return (x - 0.5) * log(x) - x + LOG_ROOT_TWO_PI + series - log(product);
}

/** 1 / (b(0) + a(1) / (b(1) + a(2) / …)), by Lentz's method. */
function continuedFraction(a: (term: number) => number, b: (term: number) => number): number {
  const nonzero = (value: number) => value || 1e-300;
  let value = nonzero(b(0));
  let upper = value;
  let lower = 0;
  for (let term = 1; term < MOST_TERMS; term++) {
    lower = 1 / nonzero(b(term) + a(term) * lower);
    upper = nonzero(b(term) + a(term) / upper);
    value *= upper * lower;
    if (Math.abs(upper * lower - 1) < 1e-15) break;
  }
  return 1 / value;
}

/** The regularized incomplete beta function at x, given y = 1 − x too, which may be known more exactly. */
function incompleteBeta(x: number, y: number, a: number, b: number): number {
  if (x <= 0 || y <= 0) return x <= 0 ? 0 : 1;
  if (x > (a + 1) / (a + b + 2) && y < (b + 1) / (a + b + 2)) return 1 - incompleteBeta(y, x, b, a);
  const numerator = (term: number) => {
    const m = term >> 1;
    return (x * (term % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + term - 1) * (a + term));
  };
  const front = exp(a * log(x) + b * log(y) + logGamma(a + b) - logGamma(a) - logGamma(b));
  return (front / a) * continuedFraction(numerator, () => 1);
}

/** P(χ² > statistic). */
export function chiSquareTail(statistic: number, df: number): number {
  const [a, x] = [df / 2, statistic / 2];
  if (x <= 0) return 1;
  const front = exp(a * log(x) - x - logGamma(a));
  if (x >= a + 1)
    return (
      front *
      continuedFraction(
        (term) => term * (a - term),
        (term) => x + 2 * term + 1 - a,
      )
    );
  let sum = 0;
  for (let term = 1 / a, next = a + 1; term > 1e-17 * sum; term *= x / next++) sum += term;
  return 1 - front * sum;
}

// Past this the beta function loses more to rounding than its limit is in error.
const PRACTICALLY_INFINITE = 1e8;

/** P(F > statistic). */
export function fTail(statistic: number, df1: number, df2: number): number {
  const scaled = df1 * statistic;
  if (df2 > PRACTICALLY_INFINITE) return chiSquareTail(scaled, df1);
  return incompleteBeta(df2 / (df2 + scaled), scaled / (df2 + scaled), df2 / 2, df1 / 2);
}

/** P(|t| > |statistic|). */
export function tTails(statistic: number, df: number): number {
  return fTail(statistic * statistic, 1, df);
}

/** The half-width, in standard errors, of a t interval with this confidence. */
export function tCritical(confidence: number, df: number): number {
  let [low, high] = [0, 1];
  while (high < 1e100 && tTails(high, df) > 1 - confidence) [low, high] = [high, 2 * high];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (tTails(middle, df) > 1 - confidence) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The standard normal quantile to within 0.0005 (Abramowitz and Stegun 26.2.23). */
export function roughNormalQuantile(share: number): number {
  const t = Math.sqrt(-2 * log(Math.min(share, 1 - share)));
  const z =
    t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return share < 0.5 ? -z : z;
}

/** ln P(Z < z) for a standard normal Z. */
export function logNormalCdf(z: number): number {
  // Past this the tail underflows, and two terms of its series are exact enough.
  if (z < -30) return logNormalDensity(z) - log(-z - 1 / z);
  const tail = chiSquareTail(z * z, 1) / 2;
  return log(z < 0 ? tail : 1 - tail);
}

export function logNormalDensity(z: number): number {
  return -(z * z) / 2 - LOG_ROOT_TWO_PI;
}

/** The half-width of a normal 95% interval, in standard errors. */
export const Z_95 = 1.959963984540054;

/** The same for a t interval, whose `df` may be infinite. */
export const critical95 = (df = Infinity): number => (df === Infinity ? Z_95 : tCritical(0.95, df));
