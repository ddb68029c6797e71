// A negative binomial count with variance μ + α·μ². The parameters are each class's mean μ, each class's chance of an extra
// zero, and one dispersion α. The kind says whether the last two are free. The prior adds subjects with the sample's counts.
import { distinctValues } from '../../data/encoding.js';
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { logGamma } from '../../statistics/distributions.js';
import { weightedMoments } from '../../cluster/latent-classes/design.js';
import { type Family, ON_BOUND, type Shape, eachClass } from './family.js';

const LEAST = { mean: 1e-9, zeros: 1e-12, dispersion: 1e-6 };
const MOST = { zeros: 1 - 1e-9, dispersion: 1e4 };
const STEP = 1e-3;

const isInflated = ({ item }: Shape) => item.kind === 'inflated-count';
const isDispersed = ({ item }: Shape) => item.kind !== 'poisson';

/** ln P(y) = own(y) + base + y·slope, where only `base` and `slope` depend on the mean. */
function terms(mean: number, dispersion: number): { base: number; slope: number } {
  if (dispersion === 0) return { base: -mean, slope: log(mean) };
  const spread = log(1 + dispersion * mean);
  return { base: -spread / dispersion, slope: log(dispersion * mean) - spread };
}

function ownTerm(count: number, dispersion: number): number {
  return dispersion === 0 || count === 0 ? 0 : logGamma(count + 1 / dispersion) - logGamma(1 / dispersion);
}

export const count: Family = {
  size: ({ k }) => 2 * k + 1,
  freeParameters: (shape) => shape.k * (1 + Number(isInflated(shape))) + Number(isDispersed(shape)),
  firstPositive: () => 0,
  directions: ({ k }, parameters) =>
    [...parameters.keys()].flatMap((at) => {
      const room = at >= k && at < 2 * k ? parameters[at] * (1 - parameters[at]) : parameters[at];
      return room > (at < k ? ON_BOUND : 100 * ON_BOUND) ? { at: [at], by: [room] } : [];
    }),
  draw({ k }, parameters, cluster, random) {
    const dispersion = parameters[2 * k];
    if (random.uniform() < parameters[k + cluster]) return 0;
    return random.poisson(
      parameters[cluster] * (dispersion > 0 ? dispersion * random.gamma(1 / dispersion) : 1),
    );
  },

  bind(shape, { values, weights, prior, width }) {
    const { k } = shape;
    const seen = distinctValues(values, Infinity) ?? [];
    const cellOf = new Map(seen.map((value, cell) => [value, cell]));
    const codes = Int32Array.from(values, (value) => cellOf.get(value) ?? -1);
    const logFactorials = seen.map((value) => logGamma(value + 1));
    const overall = seen.map(() => 0);
    codes.forEach((cell, row) => cell >= 0 && (overall[cell] += weights[row]));
    const total = sumOf(overall);
    const added = overall.map((each) => (prior > 0 ? (prior * each) / total : 0));

    /** Per class: its subjects, its extra zeros, and the sum of its counts. And per cell, the subjects of all classes. */
    const expected = (parameters: Float64Array, counts: Float64Array) => {
      const byCell = seen.map(() => 0);
      const classes = eachClass(k).map((c) => {
        let [subjects, sum] = [0, 0];
        seen.forEach((value, cell) => {
          const own = counts[cell * width + c] + added[cell];
          subjects += own;
          sum += own * value;
          byCell[cell] += own;
        });
        const zeros = parameters[k + c];
        const extra =
          zeros > 0 && seen[0] === 0
            ? zeros / (zeros + (1 - zeros) * exp(terms(parameters[c], parameters[2 * k]).base))
            : 0;
        return { subjects, sum, extra: extra && extra * (counts[c] + added[0]) };
      });
      /** The part of the expected log-likelihood that depends on the dispersion. */
      const height = (means: Float64Array, dispersion: number) =>
        sumOf(seen.map((value, cell) => byCell[cell] * ownTerm(value, dispersion))) +
        sumOf(
          classes.map(({ subjects, extra, sum }, c) => {
            const { base, slope } = terms(means[c], dispersion);
            return (subjects - extra) * base + sum * slope;
          }),
        );
      return { classes, height };
    };

    return {
      cells: seen.length,
      codes,
      blank(parameters) {
        const { mean, variance } = weightedMoments(values, weights);
        parameters.fill(Math.max(LEAST.mean, mean), 0, k);
        parameters.fill(
          isInflated(shape) ? 0.01 + (seen[0] === 0 ? overall[0] / total / 2 : 0) : 0,
          k,
          2 * k,
        );
        parameters[2 * k] = isDispersed(shape)
          ? Math.max(0.05, (variance - mean) / (mean * mean) / 2 || 0)
          : 0;
      },
      load(parameters, logs) {
        const dispersion = parameters[2 * k];
        const own = seen.map((value, cell) => ownTerm(value, dispersion) - logFactorials[cell]);
        let logPrior = 0;
        for (let c = 0; c < k; c++) {
          const zeros = Math.min(MOST.zeros, parameters[k + c]);
          const { base, slope } = terms(parameters[c], dispersion);
          const ordinary = log(1 - zeros) + base;
          seen.forEach((value, cell) => {
            logs[cell * width + c] =
              value === 0 && zeros > 0 ? log(zeros + exp(ordinary)) : own[cell] + ordinary + value * slope;
            logPrior += added[cell] * logs[cell * width + c];
          });
        }
        return logPrior;
      },
      maximize(parameters, counts, next) {
        const { classes, height } = expected(parameters, counts);
        classes.forEach(({ subjects, extra, sum }, c) => {
          next[c] = Math.max(LEAST.mean, sum / (subjects - extra) || 0);
          next[k + c] = isInflated(shape)
            ? Math.min(MOST.zeros, Math.max(LEAST.zeros, extra / subjects || 0))
            : 0;
        });
        next[2 * k] = isDispersed(shape)
          ? newtonStep(parameters[2 * k], (dispersion) => height(next, dispersion))
          : 0;
      },
      gradient(parameters, counts, out) {
        const { classes, height } = expected(parameters, counts);
        const dispersion = parameters[2 * k];
        classes.forEach(({ subjects, extra, sum }, c) => {
          const [mean, zeros] = [parameters[c], parameters[k + c]];
          out[c] = (sum - (subjects - extra) * mean) / (mean * (1 + dispersion * mean));
          out[k + c] = zeros > 0 ? extra / zeros - (subjects - extra) / (1 - zeros) : 0;
        });
        const rise = (sign: number) => height(parameters, dispersion * (1 + sign * STEP));
        out[2 * k] = dispersion > 0 ? (rise(1) - rise(-1)) / (2 * STEP * dispersion) : 0;
      },
    };
  },
};

/** One step in the log of the dispersion, taken only if it gains. */
function newtonStep(from: number, height: (dispersion: number) => number): number {
  const within = (dispersion: number) => Math.min(MOST.dispersion, Math.max(LEAST.dispersion, dispersion));
  const [here, h] = [within(from), 0.01];
  const [low, middle, high] = [-h, 0, h].map((step) => height(here * exp(step)));
  const [slope, bend] = [(high - low) / (2 * h), (high - 2 * middle + low) / (h * h)];
  const step = bend < 0 ? Math.max(-1, Math.min(1, -slope / bend)) : Math.sign(slope);
  return (
    [step, step / 4].map((each) => within(here * exp(each))).find((each) => height(each) >= middle) ?? here
  );
}
