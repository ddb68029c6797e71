// latentClasses with its defaults on real tables with known classes, beside other tools' published runs.
import { readFileSync } from 'node:fs';
import { adjustedRandIndex, latentClasses } from '../../dist/index.js';
import { inShared } from '../support.js';
import { realTables } from './real-tables.js';
import { mean, printTable, printTarget } from './report.js';

export async function classesReal() {
  const tables = await realTables();
  if (tables.length === 0) return;
  const peers = readFileSync(inShared('reference/real-tables.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const methods = [...new Set(peers.map(([, method]) => method))];
  const rows = [];
  for (const { name, data, truth } of tables) {
    const classes = new Set(truth).size;
    const [free, given] = [
      await latentClasses(data, { exclude: ['truth'] }),
      await latentClasses(data, { exclude: ['truth'], k: classes }),
    ];
    const theirs = methods.map(
      (method) =>
        peers
          .find(([table, each]) => table === name && each === method)
          ?.slice(4)
          .map(parseFloat) ?? [NaN, NaN],
    );
    rows.push({
      name,
      classes,
      chosen: `${free.k} ${free.covariance ?? ''}`,
      scores: [[free, given].map(({ labels }) => adjustedRandIndex(labels, truth)), ...theirs],
    });
  }
  const means = [0, ...methods].map((_, at) =>
    [0, 1].map((which) => mean(rows.map(({ scores }) => scores[at][which]).filter(Number.isFinite))),
  );
  const pair = (scores, digits = 2) =>
    scores.map((score) => (Number.isFinite(score) ? score.toFixed(digits) : '-')).join(' / ');
  console.log('  Adjusted Rand index, choosing k / given k');
  printTable([
    ['', 'classes', 'chosen', 'latentClasses', ...methods],
    ...rows.map(({ name, classes, chosen, scores }) => [
      name,
      classes,
      chosen,
      ...scores.map((each) => pair(each)),
    ]),
    ['mean', '', '', ...means.map((each) => pair(each, 3))],
  ]);
  printTarget('the mean is at least 0.64', means[0][0] >= 0.64);
  printTarget('and 0.67 given k', means[0][1] >= 0.67);
}
