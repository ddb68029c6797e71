// growthMixture's choice of k, and both trajectory methods' verdict, on cohorts whose subjects differ.
import { adjustedRandIndex, clusterTrajectories, growthMixture } from '../../dist/index.js';
import { SPREADS, cohort } from './cohorts.js';
import { mean, percent, printTable, printTarget } from './report.js';

// The rule was developed on seeds below 90,000.
const FIRST_SEED = 100_000;
const COHORTS = 100;

const claims = ({ k, warnings }) => k > 1 && !warnings.some(({ code }) => code === 'no-structure');

function printShares(outcomes, columns) {
  const parts = [
    ...Object.keys(SPREADS).map((spread) => [spread, (each) => each.spread === spread]),
    ...['staggered', 'dropout'].map((trait) => [trait, (each) => each[trait]]),
    ['all', () => true],
  ];
  printTable([
    ['', 'cohorts', ...columns],
    ...parts.map(([name, holds]) => {
      const some = outcomes.filter(holds);
      return [
        name,
        some.length,
        ...columns.map((column) => percent(mean(some.map((each) => Number(each[column]))))),
      ];
    }),
  ]);
}

export async function growthSingle() {
  const outcomes = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + COHORTS; seed++) {
    const { data, about, ...traits } = cohort(seed, 1);
    const growth = await growthMixture(data, { seed, bootstraps: 0 });
    const curves = await clusterTrajectories(data, { seed, bootstraps: 0 });
    const bics = growth.selection.map(({ bic }) => bic ?? -Infinity);
    outcomes.push({
      ...traits,
      growthMixture: claims(growth),
      clusterTrajectories: claims(curves),
      'BIC alone': Math.max(...bics) > bics[0],
    });
    if (claims(growth) || claims(curves))
      console.log(`  claimed by ${claims(growth) ? 'growthMixture' : 'clusterTrajectories'}: ${about}`);
  }
  printShares(outcomes, ['growthMixture', 'clusterTrajectories', 'BIC alone']);
  for (const method of ['growthMixture', 'clusterTrajectories'])
    printTarget(
      `${method} claims clusters in at most 5%`,
      mean(outcomes.map((each) => Number(each[method]))) <= 0.05,
    );
}

export async function growthChoice() {
  const outcomes = [];
  for (let seed = FIRST_SEED; outcomes.length < COHORTS; seed++) {
    const k = 2 + (outcomes.length % 4);
    const { data, truth, oracle, about, ...traits } = cohort(seed, k);
    // Only those near the line count: far above it the choice is easy.
    const best = adjustedRandIndex(oracle, truth);
    if (best < 0.8 || best > 0.92) continue;
    const result = await growthMixture(data, { seed, bootstraps: 0 });
    const bics = result.selection.map(({ bic }) => bic ?? -Infinity);
    outcomes.push({
      ...traits,
      right: result.k === k,
      'BIC alone': bics.indexOf(Math.max(...bics)) + 1 === k,
      agreement: adjustedRandIndex(result.labels, truth) / best,
    });
    if (result.k !== k) console.log(`  k = ${result.k} for ${k}: ${about}. ${result.reason}`);
  }
  printShares(outcomes, ['right', 'BIC alone', 'agreement']);
  printTarget('k is right in 90%', mean(outcomes.map(({ right }) => Number(right))) >= 0.9);
}
