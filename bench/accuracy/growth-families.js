// growthMixture's verdict and choice of k for grades, bounded scores and yes/no states.
import { adjustedRandIndex, growthMixture } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 300_000);
const COHORTS = Number(process.env.TABLES ?? 24);
const OPTIONS = { k: { max: 4 }, bootstraps: 0, standardErrors: false };

// Without its limits, a score that seldom reaches them is taken as normal.
const BY_FAMILY = { bounded: { limits: { response: { min: 0, max: 30 } } } };

const logistic = (x) => 1 / (1 + Math.exp(-x));
const normalCdf = (z) => logistic(z * (1.5976 + 0.070566 * z * z));

// Each cuts a latent variable, of noise with an SD of 1, into its values. The score piles up at its ceiling.
const THRESHOLDS = {
  ordinal: [-1.8, -0.3, 0.8, 2.2],
  bounded: times(30, (at) => 0.3 * (at - 21.5) - 0.003 * (29 - at) ** 2),
  binary: [0.3],
};
const SPREADS = {
  normal: ({ normal }) => normal(),
  skewed: ({ gamma }) => (gamma(2) - 2) / Math.SQRT2,
};

/** Subjects differ in level, and in half the cohorts in slope. `oracle` has the labels that the true model gives. */
function cohort(family, seed, k) {
  const random = draws(`${family} ${seed}`);
  const { between, normal, uniform, whole } = random;
  const cuts = THRESHOLDS[family];
  const spread = k === 1 && seed % 3 === 0 ? 'skewed' : 'normal';
  const [subjects, waves] = [whole(250, 600), family === 'binary' ? whole(7, 10) : whole(4, 7)];
  const sds = [between(0.6, 1.3), seed % 2 === 0 ? between(0.4, 0.9) : 0];
  const distance = family === 'binary' ? between(3, 6) : between(2, 4.5);
  const turn = 2 * Math.PI * uniform();
  const lines = times(k, (c) => {
    const angle = turn + (2 * Math.PI * c) / k;
    return k > 1 ? [(distance * Math.cos(angle)) / 2, distance * Math.sin(angle)] : [0, between(-1, 1)];
  });
  const shares = times(k, (c) => (2 * (k - c + 1)) / (k * (k + 3)));
  const grid = times(17, (at) => (at - 8) / 2);
  const [data, truth, oracle] = [[], [], []];
  for (let id = 0; id < subjects; id++) {
    let c = 0;
    for (let left = uniform(); (left -= shares[c]) > 0 && c < k - 1;) c++;
    const [level, slope] = sds.map((sd, j) => lines[c][j] + sd * SPREADS[spread](random));
    const seen = times(waves, (wave) => (2 * (wave + 0.3 * uniform())) / waves - 1)
      .filter((_, wave) => wave === 0 || uniform() > 0.1)
      .map((time) => {
        const latent = level + slope * time + normal();
        return { id, time, response: cuts.filter((cut) => latent > cut).length };
      });
    const given = ([a, b]) =>
      seen.reduce((product, { time, response }) => {
        const below = (cut) => normalCdf(cut - a - b * time);
        return product * (below(cuts[response] ?? Infinity) - below(cuts[response - 1] ?? -Infinity));
      }, 1);
    const slopes = sds[1] > 0 ? grid : [0];
    const chances = lines.map(([a, b], other) => {
      const terms = grid.flatMap((u) =>
        slopes.map((v) => Math.exp(-(u * u + v * v) / 2) * given([a + sds[0] * u, b + sds[1] * v])),
      );
      return shares[other] * mean(terms);
    });
    data.push(...seen);
    truth.push(c);
    oracle.push(chances.indexOf(Math.max(...chances)));
  }
  return { data, truth, oracle, about: `${family}, seed ${seed}, ${spread} effects, ${subjects} subjects` };
}

export async function familiesSingle() {
  const rows = [['', 'cohorts', 'family taken', 'classes claimed', 'by BIC alone']];
  const claimed = [];
  for (const family of Object.keys(THRESHOLDS)) {
    const found = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + COHORTS; seed++) {
      const { data, about } = cohort(family, seed, 1);
      const { k, structure, selection, families } = await growthMixture(data, {
        ...OPTIONS,
        ...BY_FAMILY[family],
        seed,
      });
      const claims = k > 1 && structure.found;
      found.push([
        families[0] === family,
        claims,
        selection.some(({ bic }) => bic > selection[0].bic && bic !== null),
      ]);
      if (claims) console.log(`  claimed: ${about}. ${structure.message}`);
    }
    const shares = times(3, (j) => mean(found.map((each) => Number(each[j]))));
    claimed.push(shares[1]);
    rows.push([family, found.length, ...shares.map(percent)]);
  }
  printTable(rows);
  printTarget('classes are claimed in at most 5% for each', Math.max(...claimed) <= 0.05);
}

export async function familiesChoice() {
  const rows = [['', 'cohorts', 'k right']];
  const right = [];
  for (const family of Object.keys(THRESHOLDS)) {
    const found = [];
    for (let seed = FIRST_SEED; found.length < COHORTS; seed++) {
      const k = 2 + (found.length % 2);
      const { data, truth, oracle, about } = cohort(family, seed, k);
      // Only those near the line count: far above it the choice is easy.
      const best = adjustedRandIndex(oracle, truth);
      if (best < 0.8 || best > 0.92) continue;
      const result = await growthMixture(data, { ...OPTIONS, ...BY_FAMILY[family], seed });
      found.push(Number(result.k === k));
      if (result.k !== k)
        console.log(`  k = ${result.k} for ${k}: ${about}, as ${result.families}. ${result.reason}`);
    }
    right.push(mean(found));
    rows.push([family, found.length, percent(mean(found))]);
  }
  printTable(rows);
  printTarget('k is right in 85% for each', Math.min(...right) >= 0.85);
}
