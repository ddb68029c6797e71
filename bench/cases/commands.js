// Whole processes with default settings, beside a build of the first release.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { simulate } from '../../dist/index.js';
import { toCsv } from '../../dist/io.js';
import { generated, inBench, inBuild, inShared, speedup, testData, timeOver } from '../support.js';
import { POISSON } from './mixtures.js';
import { SMALL } from './reading.js';

const RELEASE = { name: '0.1.0', commit: '0ee4ca4' };
const quietly = (command, args, cwd) => execFileSync(command, args, { cwd, stdio: 'ignore' });

/** Built from this repository's history, once. */
function releaseFolder() {
  const folder = inBuild(`release-${RELEASE.name}`);
  if (!existsSync(`${folder}/.git`)) quietly('git', ['clone', inBench('..'), folder]);
  if (!existsSync(`${folder}/dist/cli.js`)) {
    quietly('git', ['checkout', RELEASE.commit], folder);
    quietly('npm', ['ci'], folder);
  }
  return folder;
}

const processOf = (name, folder, args) => ({
  name,
  prepare: () => args(folder()),
  run() {
    const given = args(folder());
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, given, { stdio: ['ignore', 'ignore', 'pipe'] });
    if (status !== 0) throw new Error(String(stderr));
    return { seconds: (performance.now() - start) / 1000, megabytes: null };
  },
});
const here = () => inBench('..');
const command = (name, file, flags) => (folder) => [
  `${folder}/dist/cli.js`,
  name,
  file(),
  ...flags.split(' '),
];

const beside = (name, title, least, args, needs) => ({
  name: `command-${name}`,
  title,
  absent: needs && !existsSync(needs) && 'its data may not be copied into this project',
  contenders: [processOf('now', here, args), processOf(RELEASE.name, releaseFolder, args)],
  ratios: [speedup('now', RELEASE.name, least)],
});

const simulated = (name, make) => () => generated(`${name}.csv`, () => [toCsv(make())]);
const trial = (rows) =>
  command(
    'mi-fuzzy',
    simulated(`trial-${rows}`, () => simulate.trial({ rows, components: 9, missing: 0.1 })),
    '--exclude truth',
  );
const wide = (rows) =>
  command(
    'mi-kmeans',
    simulated(`wide-${rows}`, () => simulate.blobs({ rows, dimensions: 85, missing: 0.1 })),
    '--exclude truth --imputations 2',
  );
const [BP10K, PAQUID] = ['bp10k.csv.gz', 'paquid.csv'].map((name) => inShared(`data/${name}`));

export const commandCases = [
  beside('miv-10000', 'mi-fuzzy, 10,000 × 54', 3, trial(10_000)),
  beside('miv-100000-rows', 'mi-fuzzy, 100,000 × 54', 8, trial(100_000)),
  beside(
    'mi-kmeans-paper',
    'mi-kmeans, 342 × 85, 100 imputations',
    3,
    command('mi-kmeans', () => testData('sim-cohort-342x85.csv.gz'), '--exclude truth --imputations 100'),
  ),
  {
    name: 'command-mi-kmeans-rows',
    title: 'mi-kmeans on 85 columns, 2 imputations',
    contenders: [342, 3420].map((rows) => processOf(`${rows} rows`, here, wide(rows))),
    ratios: [timeOver('3420 rows', '342 rows', 12)],
  },
  beside(
    'poisson',
    'zero-inflated, counts, k = 1..6',
    5,
    command('zero-inflated', () => POISSON, '--exclude truth'),
  ),
  beside(
    'bp10k',
    'trajectories, k = 5, one start',
    3,
    command('trajectories', () => BP10K, '--k 5 --start random --starts 1'),
    BP10K,
  ),
  beside(
    'paquid',
    'trajectories, a mixture, k = 1..8',
    10,
    command('trajectories', () => PAQUID, '--response mmse --mode mixture --k 1..8'),
    PAQUID,
  ),
  beside('reading', 'reading 1.35 million visits', 4, (folder) => [
    '--input-type=module',
    '--eval',
    `import { readFileSync } from 'node:fs';
     const { readTable } = await import(process.argv[1]);
     await readTable(readFileSync(process.argv[2]));`,
    `${folder}/dist/io.js`,
    SMALL(),
  ]),
];
