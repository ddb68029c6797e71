// Simulated data sets with known groups, of several kinds so that no single generator's habits decide the result.
import { simulate } from '../../dist/index.js';
import { draws, times } from './draws.js';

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

const measured = (data) => Object.keys(data).filter((name) => name.startsWith('X'));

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

  /** Laboratory values: the groups are normal on the log scale. */
  skewed(design, { between }) {
    const data = simulate.blobs({ ...design, separation: between(4.5, 9), correlation: between(0, 0.2) });
    for (const name of measured(data)) {
      const spread = between(0.15, 0.45);
      data[name] = data[name].map((value) => Number(Math.exp(spread * value).toPrecision(3)));
    }
    return data;
  },

  /** Measurements, laboratory values, ratings and yes/no items in turn. */
  mixed(design, { between }) {
    const data = simulate.blobs({ ...design, separation: between(6, 11) });
    const forms = [
      (value) => Math.round(120 + 10 * value),
      (value) => Number(Math.exp(0.3 * value).toPrecision(3)),
      (value) => Math.max(1, Math.min(5, Math.round(3 + value / 2))),
      (value) => Number(value > 0),
    ];
    measured(data).forEach((name, j) => (data[name] = data[name].map(forms[j % forms.length])));
    return data;
  },
};

/** The data set with this seed, which has 2 to 8 groups. */
export function corpusEntry(seed) {
  const random = draws(`corpus/${seed}`);
  const { between, whole, logBetween, uniform } = random;
  const kind = Object.keys(KINDS)[seed % Object.keys(KINDS).length];
  const k = whole(2, 8);
  const design = {
    rows: logBetween(200, 5000),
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
