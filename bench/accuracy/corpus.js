// Simulated data sets with known groups, of several kinds so that no single generator's habits decide the result.
import alea from 'seedrandom/lib/alea.js';
import { simulate } from '../../dist/index.js';

function draws(seed) {
  const uniform = alea(`corpus/${seed}`);
  const between = (low, high) => low + (high - low) * uniform();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const poisson = (rate) => {
    let count = 0;
    for (let time = -Math.log(1 - uniform()); time < rate; time -= Math.log(1 - uniform())) count++;
    return count;
  };
  const logBetween = (low, high) => Math.round(Math.exp(between(Math.log(low), Math.log(high))));
  return { uniform, between, whole, normal, poisson, logBetween };
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Redraws the measurements of a simulated table, keeping its groups. */
function redraw(design, drawRow) {
  const { id, truth } = simulate.blobs(design);
  const rows = truth.map((group) => drawRow(group - 1));
  return {
    id,
    truth,
    ...Object.fromEntries(times(design.dimensions, (j) => [`X${j + 1}`, rows.map((row) => row[j])])),
  };
}

const KINDS = {
  blobs: (design, { between }) => simulate.blobs({ ...design, separation: between(3.5, 8) }),

  correlated: (design, { between }) =>
    simulate.blobs({ ...design, separation: between(5, 12), correlation: between(0.1, 0.5) }),

  /** Each group has its own spread and tilt, and up to half of the columns are noise. */
  uneven(design, { between, normal }) {
    const { k, dimensions } = design;
    const signal = Math.max(3, Math.round(dimensions * between(0.5, 1)));
    const reach = between(6, 11) / Math.sqrt(2 * signal);
    const groups = times(k, () => ({
      center: times(dimensions, (j) => (j < signal ? reach * normal() : 0)),
      tilt: times(dimensions, () => 0.3 * normal()),
      spread: between(0.7, 1.3),
    }));
    return redraw(design, (group) => {
      const { center, tilt, spread } = groups[group];
      const factor = normal();
      return center.map((mean, j) => mean + tilt[j] * factor + spread * normal());
    });
  },

  counts(design, { between, normal, poisson, uniform }) {
    const { k, dimensions } = design;
    const contrast = between(2, 4) / Math.sqrt(Math.max(dimensions, 8));
    const levels = times(dimensions, () => between(1, 8));
    const rates = times(k, () => levels.map((level) => level * Math.exp(contrast * normal())));
    const zeros = between(0, 0.1);
    return redraw(design, (group) => rates[group].map((rate) => (uniform() < zeros ? 0 : poisson(rate))));
  },

  trial: ({ rows, k, shares, seed }, { between, whole }) =>
    simulate.trial({
      rows,
      k: Math.min(k, 6),
      shares: shares.slice(0, 6),
      components: whole(1, 9),
      zeroInflation: between(0.05, 0.2),
      seed,
    }),
};

/** The data set with this seed: one cloud if `single`, else 2 to 8 groups. */
export function corpusEntry(seed, { single = false, mostRows = 5000 } = {}) {
  const random = draws(seed);
  const { between, whole, logBetween, uniform } = random;
  const kind = Object.keys(KINDS)[seed % Object.keys(KINDS).length];
  const k = single ? 1 : whole(2, 8);
  const design = {
    rows: logBetween(200, mostRows),
    k,
    dimensions: logBetween(4, 54),
    shares: times(k, () => between(1, 4)),
    seed,
  };
  const complete = KINDS[kind](design, random);
  const missing = uniform() < 0.15 ? 0 : between(0, 0.3);
  const mechanism = ['MCAR', 'MAR', 'MNAR'][whole(0, 2)];
  const data = simulate.removeCells(complete, { missing, mechanism, seed, exclude: ['truth'] });
  const columns = Object.keys(data).length - 2;
  return {
    seed,
    kind,
    k: new Set(data.truth).size,
    rows: design.rows,
    columns,
    missing,
    mechanism,
    complete,
    data,
  };
}

export const unstructured = ({ warnings }) => warnings.some(({ code }) => code === 'no-structure');
