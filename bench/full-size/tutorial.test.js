// The commands of the manual's walk-throughs run, and give the figures that it quotes.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inProject } from '../../test/support/data.js';

const textOf = (page) => readFileSync(inProject(`docs/${page}`), 'utf8');
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);
const inClone = { cwd: inProject(''), encoding: 'utf8', stdio: 'pipe' };

test('the tutorial', () => {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-tutorial-'));
  try {
    for (const block of blocksOf('tutorial.md', 'sh'))
      execFileSync('sh', ['-c', block.replaceAll('results', folder)], inClone);
    const rows = readFileSync(join(folder, 'tables/outcome.csv'), 'utf8').split('\n').slice(1, 3);
    for (const [name, ...figures] of rows.map((row) => row.split(','))) {
      const [ratio, lower, upper, , plain] = figures.map((figure) => Number(figure).toFixed(2));
      expect(textOf('tutorial.md').replace(/ +/g, ' ')).toContain(
        `| ${name} | ${ratio} | ${lower} to ${upper} | ${plain} |`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test.skipIf(spawnSync('Rscript', ['--version']).status !== 0)('the example in R', () => {
  const printed = execFileSync('Rscript', ['-'], { ...inClone, input: blocksOf('r-and-python.md', 'r')[0] });
  expect(printed).toMatch(/benign +malignant[^]*odds\.ratio/);
});
