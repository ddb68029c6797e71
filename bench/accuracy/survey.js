// Intervals and the choice of k under a stratified sample of units, with weights that depend on the class.
import { growthMixture, latentClasses } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const STRATA = 15;
const UNITS = 2;
const SUBJECTS = 30;
const SAMPLES = { classes: 400, growth: 200, choice: 60 };
const WEIGHTED = { samplingWeights: 'w' };
const DESIGN = { ...WEIGHTED, strata: 'stratum', psu: 'unit' };
const BARE = { structure: false, bootstraps: 0, starts: 3, workers: 1 };
const COLUMNS = ['x1', 'x2', 'x3', 'a', 'b'];
const TRUE = { share: 0.35, distance: 2, chances: [0.25, 0.7], effect: 1, slope: 1 };

/**
 * Each unit has its own share of the smaller class, and its own effect on every column, which leaves the population's
 * values as in TRUE and its columns independent within a class. The smaller class is sampled more often.
 */
function sampleOf(name, { alike = 0.15, distance = TRUE.distance } = {}) {
  const { normal, uniform, between } = draws(name);
  const rows = [];
  for (const stratum of times(STRATA, (at) => at)) {
    for (const unit of times(UNITS, (at) => at)) {
      const share = TRUE.share + 0.1 * (stratum / (STRATA - 1) - 0.5) + between(-0.2, 0.2);
      const effects = times(7, () => Math.sqrt(alike) * normal());
      const shifts = times(2, () => between(-0.2, 0.2));
      const noise = (j) => effects[j] + Math.sqrt(1 - alike) * normal();
      for (let seen = 0; seen < SUBJECTS / 0.6; seen++) {
        const truth = Number(uniform() < share);
        const chance = (truth ? 0.8 : 0.5) * between(0.7, 1.25);
        if (uniform() > chance) continue;
        const [x1, x2, x3] = times(3, (j) => distance * truth + noise(j));
        const [a, b] = shifts.map((shift) => Number(uniform() < TRUE.chances[truth] + shift));
        const score = (TRUE.effect + effects[4]) * truth + noise(3);
        const course = { level: 4 * truth + noise(5), slope: TRUE.slope * truth + 0.3 * noise(6) };
        const visits = times(4, (time) => course.level + course.slope * time + 0.7 * normal());
        rows.push({ id: rows.length, stratum, unit, w: 1 / chance, x1, x2, x3, a, b, score, visits });
      }
    }
  }
  return rows;
}

const wide = (rows) => rows.map((row) => ({ ...row, visits: 0 }));
const long = (rows) =>
  rows.flatMap(({ id, stratum, unit, w, score, visits }) =>
    visits.map((y, time) => ({ id, stratum, unit, w, score, time, y })),
  );

/** By name, whether the interval holds the truth. `rows` has the parameters to check, with their values in the two classes. */
function covered({ parameters, regression }, rows) {
  const find = (column, parameter) =>
    parameters.findLast((row) => row.column === column && row.parameter === parameter);
  const { estimates } = find(...rows[1]);
  const order = estimates[0] < estimates[1] ? [0, 1] : [1, 0];
  const holds = ({ lower, upper }, value) => Number(lower <= value && value <= upper);
  const byParameter = rows.map(([column, parameter, values]) => {
    const { lower, upper } = find(column, parameter);
    return [
      [column, parameter].join(' ').trim(),
      mean(order.map((c, at) => holds({ lower: lower[c], upper: upper[c] }, values[at]))),
    ];
  });
  const effect = regression.terms.find(({ cluster }) => cluster !== null);
  return Object.fromEntries([
    ...byParameter,
    ['outcome', holds(effect, order[0] === 0 ? TRUE.effect : -TRUE.effect)],
  ]);
}

const SHARES = [null, 'share', [1 - TRUE.share, TRUE.share]];
const METHODS = {
  latentClasses: {
    samples: SAMPLES.classes,
    fit: (rows, options) => latentClasses(wide(rows), { ...options, columns: COLUMNS, covariance: 'EEI' }),
    rows: [
      SHARES,
      ['x1', 'mean', [0, TRUE.distance]],
      ['x2', 'sd', [1, 1]],
      ['a', 'probability', TRUE.chances],
    ],
  },
  growthMixture: {
    samples: SAMPLES.growth,
    fit: (rows, options) =>
      growthMixture(long(rows), { ...options, response: 'y', degree: 1, random: 'slope' }),
    rows: [SHARES, ['y', 'intercept', [0, 4]], ['y', 'time', [0, TRUE.slope]]],
  },
};

export async function surveyCoverage() {
  const table = [['', 'samples', 'with the design', 'weights alone']];
  const rates = [];
  for (const [method, { samples, fit, rows }] of Object.entries(METHODS)) {
    const found = [[], []];
    for (let sample = 0; sample < samples; sample++) {
      const data = sampleOf(`survey ${method} ${sample}`);
      for (const [at, design] of [DESIGN, WEIGHTED].entries())
        found[at].push(
          covered(await fit(data, { ...BARE, ...design, k: 2, robust: false, outcome: 'score' }), rows),
        );
    }
    for (const name of Object.keys(found[0][0])) {
      const both = found.map((each) => mean(each.map((one) => one[name])));
      rates.push(both[0]);
      table.push([`${method}: ${name}`, samples, ...both.map(percent)]);
    }
  }
  printTable(table);
  printTarget(
    '95% intervals cover 92% to 98%',
    rates.every((rate) => rate >= 0.92 && rate <= 0.98),
  );
}

export async function surveyChoice() {
  const table = [
    ['share of variance between units', 'samples', 'k > 2', 'warned, of those', 'warned, of k = 2'],
  ];
  for (const alike of [0.05, 0.15, 0.4]) {
    const found = [];
    for (let sample = 0; sample < SAMPLES.choice; sample++) {
      const data = wide(sampleOf(`survey choice ${alike} ${sample}`, { alike }));
      const options = {
        ...BARE,
        ...DESIGN,
        columns: COLUMNS,
        covariance: 'EEI',
        k: { max: 4 },
        select: 'bic',
      };
      const { k, warnings } = await latentClasses(data, options);
      found.push({ k, warned: warnings.some(({ code }) => code === 'clustered-choice') });
    }
    const [more, right] = [found.filter(({ k }) => k > 2), found.filter(({ k }) => k === 2)];
    const warned = (some) => `${some.filter((each) => each.warned).length} of ${some.length}`;
    table.push([
      percent(alike),
      found.length,
      percent(more.length / found.length),
      warned(more),
      warned(right),
    ]);
  }
  printTable(table);
}
