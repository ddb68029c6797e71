/** A component: the rates λ1, λ2, λ3, λ12, λ13, λ23, which are 0 outside its pattern. */
export interface PlainComponent {
  weight: number;
  rates: number[];
}

/**
 * The E-step of a zero-inflated trivariate Poisson mixture by direct summation, with each term's probabilities
 * tabulated so that the inner loop only multiplies. Returns the log-likelihood and each component's expected terms.
 */
export function plainPoissonStep(counts: Float64Array, weights: Float64Array, components: PlainComponent[]) {
  const most = counts.reduce((a, b) => Math.max(a, b));
  const tabulate = (rate: number) => {
    const table = new Float64Array(most + 1);
    table[0] = Math.exp(-rate);
    for (let x = 1; x <= most; x++) table[x] = (table[x - 1] * rate) / x;
    return table;
  };
  const tables = components.map(({ rates }) => rates.map(tabulate));
  const sums = new Float64Array(4 * components.length);
  const statistics = new Float64Array(sums.length);
  let logLikelihood = 0;
  for (let row = 0; row < weights.length; row++) {
    const [x1, x2, x3] = [counts[3 * row], counts[3 * row + 1], counts[3 * row + 2]];
    let total = 0;
    sums.fill(0);
    components.forEach(({ weight, rates }, at) => {
      if ((x1 > 0 && !rates[0]) || (x2 > 0 && !rates[1]) || (x3 > 0 && !rates[2])) return;
      const [p1, p2, p3, p12, p13, p23] = tables[at];
      for (let a = 0; a <= (rates[3] ? Math.min(x1, x2) : 0); a++) {
        for (let b = 0; b <= (rates[4] ? Math.min(x1 - a, x3) : 0); b++) {
          const outer = weight * p12[a] * p13[b] * p1[x1 - a - b];
          for (let c = 0; c <= (rates[5] ? Math.min(x2 - a, x3 - b) : 0); c++) {
            const term = outer * p23[c] * p2[x2 - a - c] * p3[x3 - b - c];
            sums[4 * at] += term;
            sums[4 * at + 1] += a * term;
            sums[4 * at + 2] += b * term;
            sums[4 * at + 3] += c * term;
          }
        }
      }
      total += sums[4 * at];
    });
    for (let i = 0; i < sums.length; i++) statistics[i] += (weights[row] * sums[i]) / total;
    logLikelihood += weights[row] * Math.log(total);
  }
  return { logLikelihood, statistics };
}
