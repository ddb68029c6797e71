// Whether latentClasses' default k depends on the seed, on the real tables, and whether it says so where it does.
import { adjustedRandIndex, latentClasses } from '../../dist/index.js';
import { realTables } from './real-tables.js';
import { mean, percent, printTable, printTarget } from './report.js';

const SEEDS = [1, 2, 3, 4, 5];

export async function classesSeeds() {
  const tables = [...(await realTables()), ...(await realTables('real-more'))];
  if (tables.length === 0) return;
  const rows = [];
  for (const { name, data, truth } of tables) {
    const results = [];
    for (const seed of SEEDS)
      results.push(await latentClasses(data, { exclude: ['truth'], standardErrors: false, seed }));
    const ks = results.map(({ k }) => k);
    rows.push({
      name,
      chosen: results.map(({ k, closeCall }) => (closeCall ? `${k} (${closeCall.k})` : k)),
      agree: ks.some((k) => ks.filter((other) => other === k).length >= SEEDS.length - 1),
      close: mean(results.map(({ closeCall }) => Number(closeCall !== null))),
      score: mean(results.map(({ labels }) => adjustedRandIndex(labels, truth))),
    });
  }
  console.log('  k by seed, with any close call in brackets');
  printTable([
    ['', ...SEEDS, 'adjusted Rand'],
    ...rows.map(({ name, chosen, score }) => [name, ...chosen, score.toFixed(2)]),
    ['mean', ...SEEDS.map(() => ''), mean(rows.map(({ score }) => score)).toFixed(3)],
  ]);
  console.log(`  Four seeds agree in ${percent(mean(rows.map(({ agree }) => Number(agree))))} of the files.`);
  console.log(`  ${percent(mean(rows.map(({ close }) => close)))} of the runs are close calls.`);
  printTarget(
    'in 90% of the files four seeds agree, or most report a close call',
    mean(rows.map(({ agree, close }) => Number(agree || close > 0.5))) >= 0.9,
  );
}
