/** One iteration of fuzzy c-means as a careful programmer would write it: flat typed arrays, one pass, no allocation per row. */
export function plainFuzzyStep(
  values: Float64Array,
  columns: number,
  centers: Float64Array,
  fuzziness: number,
): Float64Array {
  const k = centers.length / columns;
  const sums = new Float64Array(centers.length);
  const masses = new Float64Array(k);
  const weights = new Float64Array(k);
  const exponent = -1 / (fuzziness - 1);
  for (let start = 0; start < values.length; start += columns) {
    let total = 0;
    for (let c = 0; c < k; c++) {
      let distance = 0;
      for (let j = 0; j < columns; j++) {
        const difference = values[start + j] - centers[c * columns + j];
        distance += difference * difference;
      }
      total += weights[c] = Math.pow(distance, exponent);
    }
    for (let c = 0; c < k; c++) {
      const weight = Math.pow(weights[c] / total, fuzziness);
      masses[c] += weight;
      for (let j = 0; j < columns; j++) sums[c * columns + j] += weight * values[start + j];
    }
  }
  return sums.map((sum, at) => sum / masses[Math.floor(at / columns)]);
}
