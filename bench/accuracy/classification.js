// Table 1 of Sarkar and Leong: clusters from incomplete training rows classify complete test rows.
import alea from 'seedrandom/lib/alea.js';
import { incompleteFuzzy, predict, simulate, toRows } from '../../dist/index.js';
import { inBench, loadTable } from '../support.js';
import { mean, percent, printTable, printTarget } from './report.js';

const SPLITS = 30;
const TEST_ROWS = 233;
const KS = [2, 4, 8];
const PUBLISHED = {
  repair: '98.43%',
  em: '96.34%',
  regression: '95.67%',
  mean: '93.18%',
  'hot-deck': '92.67%',
  partial: '-',
};

function split(rows, seed) {
  const uniform = alea(`split/${seed}`);
  const shuffled = rows
    .map((row) => [uniform(), row])
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row);
  const test = shuffled.filter((row) => row.bare_nuclei !== null).slice(0, TEST_ROWS);
  return {
    test,
    training: simulate.removeCells(
      rows.filter((row) => !test.includes(row)),
      { missing: 0.25, exclude: ['sample'], seed },
    ),
  };
}

export async function classification() {
  console.log(
    `  Wisconsin data, ${SPLITS} splits with ${TEST_ROWS} complete test rows and 25% of the training cells removed; mean ± SD`,
  );
  const rows = toRows(await loadTable(inBench('../examples/breast-cancer-wisconsin.csv')));
  const splits = Array.from({ length: SPLITS }, (_, at) => split(rows, at + 1));
  const table = [['strategy', ...KS.map((k) => `K = ${k}`), 'published']];
  const means = {};
  for (const [strategy, published] of Object.entries(PUBLISHED)) {
    const cells = [];
    for (const k of KS) {
      const rates = [];
      for (const { test, training } of splits) {
        const { model } = await incompleteFuzzy(training, {
          k,
          strategy,
          exclude: ['sample'],
          classColumn: 'class',
        });
        rates.push(
          mean((await predict(model, test)).classes.map((found, row) => Number(found === test[row].class))),
        );
      }
      const center = (means[`${strategy} ${k}`] = mean(rates));
      cells.push(
        `${percent(center)} ± ${percent(Math.sqrt((mean(rates.map((rate) => (rate - center) ** 2)) * SPLITS) / (SPLITS - 1)))}`,
      );
    }
    table.push([strategy, ...cells, published]);
  }
  printTable(table);
  printTarget('repair reaches 96% at K = 8', means['repair 8'] >= 0.96);
}
