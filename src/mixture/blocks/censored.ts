// A normal value of which some are known only to lie beyond a limit (a tobit model). The parameters are each class's mean,
// then each class's variance. The prior adds subjects with the sample's mean and variance.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { logNormalCdf, logNormalDensity } from '../../statistics/distributions.js';
import { weightedMoments } from '../../cluster/latent-classes/design.js';
import { type Family, eachClass } from './family.js';

// Of the sample's variance. Below it a class has collapsed onto tied values.
const LEAST_VARIANCE = 1e-7;

export const censored: Family = {
  size: ({ k }) => 2 * k,
  freeParameters: ({ k, varying }) => k + (varying ? k : 1),
  firstPositive: ({ k }) => k,
  directions({ k, varying }, parameters) {
    const variances = eachClass(k).map((c) => k + c);
    return [
      ...eachClass(k).map((c) => ({ at: [c], by: [Math.sqrt(parameters[k + c])] })),
      ...(varying ? variances.map((at) => [at]) : [variances]).map((at) => ({
        at,
        by: at.map((each) => parameters[each]),
      })),
    ];
  },
  draw: ({ k }, parameters, cluster, random) =>
    parameters[cluster] + Math.sqrt(parameters[k + cluster]) * random.normal(),

  bind({ k, varying }, { values, sides = values.map(() => 0), weights, prior, width }, scope) {
    const cells = new Map<string, { limit: number; side: number; cell: number }>();
    const codes = Int32Array.from(values, (limit, row) => {
      if (!sides[row]) return -1;
      const key = `${sides[row]} ${limit}`;
      const found = cells.get(key) ?? { limit, side: sides[row], cell: cells.size };
      cells.set(key, found);
      return found.cell;
    });
    const exact = scope.floatsFrom(values.map((value, row) => (sides[row] ? NaN : value)));
    const [ownWeights, terms, sums] = [
      scope.floatsFrom(weights),
      scope.floats(3 * width),
      scope.floats(3 * width),
    ];
    const overall = weightedMoments(values, weights);

    /** Per class, its subjects and the expected sums of their deviations from its mean, and of the squares. */
    const expected = (parameters: Float64Array, counts: Float64Array) =>
      eachClass(k).map((c) => {
        const [mean, sd] = [parameters[c], Math.sqrt(parameters[k + c])];
        const [seen, first, second] = [0, 1, 2].map((power) => sums.view[power * width + c]);
        const pull = overall.mean - mean;
        const own = {
          subjects: seen + prior,
          sum: first - seen * mean + prior * pull,
          squares: second - mean * (2 * first - seen * mean) + prior * (overall.variance + pull * pull),
        };
        for (const { limit, side, cell } of cells.values()) {
          const [subjects, z] = [counts[cell * width + c], (side * (mean - limit)) / sd];
          const mills = exp(logNormalDensity(z) - logNormalCdf(z));
          own.subjects += subjects;
          own.sum += subjects * side * sd * mills;
          own.squares += subjects * sd * sd * (1 - z * mills);
        }
        return own;
      });

    return {
      cells: cells.size,
      codes,
      blank: (parameters) => void parameters.fill(overall.mean, 0, k).fill(overall.variance || 1, k),
      load(parameters, logs) {
        let logPrior = 0;
        for (let c = 0; c < k; c++) {
          const [mean, variance] = [parameters[c], parameters[k + c]];
          if (!(variance > LEAST_VARIANCE * Math.min(1, overall.variance))) return NaN;
          const sd = Math.sqrt(variance);
          terms.view[c] = logNormalDensity(mean / sd) - log(sd);
          terms.view[width + c] = mean / variance;
          terms.view[2 * width + c] = -0.5 / variance;
          for (const { limit, side, cell } of cells.values())
            logs[cell * width + c] = logNormalCdf((side * (mean - limit)) / sd);
          logPrior +=
            prior *
            (logNormalDensity((overall.mean - mean) / sd) - log(sd) - overall.variance / (2 * variance));
        }
        return logPrior;
      },
      addDensities: (table) =>
        scope.kernels.addQuadratic(exact.pointer, values.length, terms.pointer, width, table),
      collect(table) {
        sums.view.fill(0);
        scope.kernels.addPowerSums(
          exact.pointer,
          values.length,
          ownWeights.pointer,
          width,
          table,
          sums.pointer,
        );
      },
      maximize(parameters, counts, next) {
        const classes = expected(parameters, counts).map(({ subjects, sum, squares }) => {
          const shift = sum / subjects || 0;
          return { subjects, shift, squares: squares - shift * sum };
        });
        const pooled =
          sumOf(classes.map(({ squares }) => squares)) / sumOf(classes.map(({ subjects }) => subjects));
        classes.forEach(({ subjects, shift, squares }, c) => {
          next[c] = parameters[c] + shift;
          next[k + c] = varying ? squares / subjects : pooled;
        });
      },
      gradient(parameters, counts, out) {
        expected(parameters, counts).forEach(({ subjects, sum, squares }, c) => {
          const variance = parameters[k + c];
          out[c] = sum / variance;
          out[k + c] = (squares / variance - subjects) / (2 * variance);
        });
      },
    };
  },
};
