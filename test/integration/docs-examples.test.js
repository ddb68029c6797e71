// The manual's code and commands run in a folder that has only what an installation has.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inProject } from '../support/data.js';
import { pages, textOf } from '../support/docs.js';
import { lacuna, scratchFolder } from '../support/programs.js';

const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

// The README's npm commands set up a clone, which .ci/run does.
const commandsOf = (page) => blocksOf(page, 'sh').filter((block) => !block.startsWith('npm '));

function installation() {
  const folder = scratchFolder();
  const modules = join(folder, 'node_modules');
  mkdirSync(join(modules, '.bin'), { recursive: true });
  for (const part of ['package.json', 'dist', 'examples'])
    cpSync(inProject(part), join(modules, 'lacuna', part), { recursive: true });
  for (const name of Object.keys(JSON.parse(textOf('package.json')).dependencies))
    symlinkSync(inProject(`node_modules/${name}`), join(modules, name));
  // It stands in for npx, which is slower and would turn to a registry if the program were absent.
  const npx = `#!/bin/sh\n[ "$1" = lacuna ] && shift && exec node "${modules}/lacuna/dist/cli.js" "$@"\n`;
  writeFileSync(join(modules, '.bin/npx'), npx, { mode: 0o755 });
  return folder;
}

function run(folder, [program, ...args], input) {
  const env = { ...process.env, PATH: `${folder}/node_modules/.bin:${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync(program, args, { input, cwd: folder, env, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

test.each(pages.filter((page) => blocksOf(page, 'js').length > 0))('the code of %s runs', (page) => {
  const folder = installation();
  for (const code of blocksOf(page, 'js'))
    expect(run(folder, [process.execPath, '--input-type=module'], code).stderr).toBe('');
});

/** By worked study: its folder of results, and the names of the classes whose ratios it quotes. */
const STUDIES = {
  'docs/survey.md': ['survey', 'Cardiometabolic', 'Pain and distress'],
  'docs/cohort.md': ['cohort', 'Slow decline', 'Fast decline'],
  'docs/messy-export.md': ['clinic', 'Severe', 'Metabolic'],
};

function expectQuotedRatios(page, folder) {
  const [results, ...names] = STUDIES[page];
  const { regression } = JSON.parse(readFileSync(join(folder, results, 'result.json'), 'utf8'));
  const text = textOf(page).replace(/ +/g, ' ');
  names.forEach((name, at) => {
    const { estimate, lower, upper } = regression.terms.find(({ cluster }) => cluster === at + 1);
    const [ratio, low, high] = [estimate, lower, upper].map((log) => Math.exp(log).toPrecision(3));
    expect(text).toContain(`| ${name} | ${ratio} | ${low} to ${high} |`);
  });
}

test.each(pages.filter((page) => commandsOf(page).length > 0))('the commands of %s run', (page) => {
  const folder = installation();
  const commands = commandsOf(page).join('');
  for (const [, name, contents] of textOf(page).matchAll(/`([\w-]+\.csv)`:\n\n```csv\n([^]*?)^```/gm))
    writeFileSync(join(folder, name), contents);
  run(folder, ['sh', '-ec', commands]);
  if (page in STUDIES) expectQuotedRatios(page, folder);
});

test.skipIf(spawnSync('Rscript', ['--version']).status !== 0)('the example in R runs', () => {
  const { stdout } = run(installation(), ['Rscript', '-'], blocksOf('docs/using.md', 'r')[0]);
  expect(stdout).toMatch(/benign +malignant/);
});

test('`lacuna examples` may be repeated, and overwrites no other file', () => {
  const folder = scratchFolder();
  const copy = (out) => lacuna(['examples', '--out', join(folder, out)]);
  expect([copy('twice').status, copy('twice').status]).toEqual([0, 0]);
  expect(readFileSync(join(folder, 'twice/cohort.csv'), 'utf8')).toBe(textOf('examples/cohort.csv'));

  writeFileSync(join(folder, 'survey.csv'), 'mine');
  expect(copy('')).toMatchObject({ status: 2, stderr: expect.stringContaining('survey.csv') });
  expect(readFileSync(join(folder, 'survey.csv'), 'utf8')).toBe('mine');
  expect(existsSync(join(folder, 'cohort.csv'))).toBe(false);
});
