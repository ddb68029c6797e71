// Whole cold processes: beside a build of the last release, and on equal work beside other tools.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { simulate } from '../../dist/index.js';
import { toCsv } from '../../dist/io.js';
import { rareConditions } from '../../test/support/rare-conditions.js';
import { draws, times } from '../accuracy/draws.js';
import {
  PYTHON,
  RSCRIPT,
  generated,
  hasRPackages,
  inBench,
  inBuild,
  speedup,
  succeeds,
  testData,
} from '../support.js';

const RELEASE = { name: '0.2.0', commit: 'be6b401' };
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

/** `commandLine` gives the program and its arguments, and makes whatever files they name. */
const wholeProcess = (name, commandLine, describe = () => undefined) => ({
  name,
  prepare: commandLine,
  run() {
    const [program, ...args] = commandLine();
    const start = performance.now();
    const { status, output } = spawnSync(program, args, {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
    });
    const seconds = (performance.now() - start) / 1000;
    const [, printed, errors, kibibytes] = output;
    if (status !== 0) throw new Error(errors);
    return { seconds, megabytes: (Number(kibibytes) * 1024) / 1e6, note: describe(printed) };
  },
});

/** From the starred row of a summary's table of models, if it has one. */
function describeChoice(summary) {
  const [, k, logLikelihood] = /^ +(\d+) \* .*?(-\d+\.\d+) /m.exec(summary) ?? [];
  return k && summary.includes('log-likelihood') ? `k = ${k}, log-likelihood ${logLikelihood}` : undefined;
}

const lacuna = (name, folder, method, file, flags) =>
  wholeProcess(
    name,
    () => [
      process.execPath,
      '--require',
      inBench('peak-memory.cjs'),
      `${folder()}/dist/cli.js`,
      method,
      file(),
      ...flags.split(' ').filter(Boolean),
    ],
    describeChoice,
  );
const current = (...job) => lacuna('Lacuna', () => inBench('..'), ...job);
const released = (...job) => lacuna(RELEASE.name, releaseFolder, ...job);

const peer = (name, program, script, args, installed) => ({
  ...wholeProcess(
    name,
    () => [program, inBench(`baselines/${script}`), ...args()],
    (printed) => printed.trim(),
  ),
  installed,
});

const table = (name, make) => () => generated(`${name}.csv`, () => [toCsv(make())]);
const rare = (rows) => table(`rare-${rows}x30`, () => rareConditions(rows, 1));
const numbers = (rows, dimensions) =>
  table(`blobs-${rows}x${dimensions}`, () => simulate.blobs({ rows, dimensions, k: 4, correlation: 0.4 }));

/** Half are healthy, and each of five classes raises a fifth of the 80 conditions. */
const wideRare = table('rare-50000x80', () => {
  const { uniform, between, whole } = draws('many rare conditions');
  const classes = times(50_000, () => (uniform() < 0.5 ? -1 : whole(0, 4)));
  const column = (j) => {
    const [raised, base] = [between(0.1, 0.3), between(0.005, 0.03)];
    return [`condition${j + 1}`, classes.map((c) => Number(uniform() < (c === j % 5 ? raised : base)))];
  };
  return Object.fromEntries(times(80, column));
});

// Without what the other tools do not compute either.
const EQUAL_WORK = '--no-robust --no-structure --bootstraps 0';
const classesJob = (file) => ['latent-classes', file, `${EQUAL_WORK} --k 6 --starts 10`];

const rareCase = (shape, file, usual) => ({
  name: `equal-rare-${shape}`,
  title: 'latent-classes on rare conditions, k = 6, 10 starts',
  contenders: [current(...classesJob(file)), released(...classesJob(file))],
  ratios: [speedup('Lacuna', RELEASE.name, usual)],
});

function normalCase(rows, columns, usual) {
  const file = numbers(rows, columns);
  const job = ['latent-classes', file, `${EQUAL_WORK} --k 4 --starts 10 --covariance VVV --exclude truth`];
  const installed = () => succeeds(PYTHON, ['-c', 'import sklearn']);
  return {
    name: `equal-normal-${rows}x${columns}`,
    title: 'latent-classes on numbers, VVV, k = 4, 10 starts',
    contenders: [
      current(...job),
      released(...job),
      peer('scikit-learn', PYTHON, 'gaussian-mixture.py', () => [file(), 4, 10], installed),
    ],
    ratios: [speedup('Lacuna', RELEASE.name, usual.release), speedup('Lacuna', 'scikit-learn', usual.peer)],
  };
}

const polcaCase = (rows, peerStarts, usual) => ({
  name: `polca-${rows}x30`,
  title: `latent-classes on rare conditions, k = 6; Lacuna from 10 starts, and poLCA from ${peerStarts}`,
  contenders: [
    current(...classesJob(rare(rows))),
    peer(
      'poLCA',
      RSCRIPT,
      'polca.R',
      () => [rare(rows)(), 6, peerStarts],
      () => hasRPackages(['poLCA']),
    ),
  ],
  ratios: [speedup('Lacuna', 'poLCA', usual)],
});

const defaultCase = (name, title, method, file, flags = '--exclude truth', usual = 1) => ({
  name: `default-${name}`,
  title: `${method} with its defaults, ${title}`,
  contenders: [current(method, file, flags), released(method, file, flags)],
  ratios: [speedup('Lacuna', RELEASE.name, usual)],
});
const stored = (name) => () => testData(`${name}.csv.gz`);
const growth = table('growth-10000', () => simulate.growth({ subjects: 10_000 }));
const visits = table('trajectories-10000', () => simulate.trajectories({ subjects: 10_000 }));

export const commandCases = [
  rareCase('200000x30', rare(200_000), 2.7),
  rareCase('50000x80', wideRare, 2.2),
  normalCase(100_000, 10, { release: 1.1, peer: 1.3 }),
  normalCase(30_000, 30, { release: 1.4, peer: 1.3 }),
  polcaCase(5000, 10, 38),
  // Each of poLCA's starts takes minutes on this table.
  polcaCase(200_000, 1),
  defaultCase('rare', '200,000 × 30 rare conditions', 'latent-classes', rare(200_000), ''),
  // The release fits its models, and measures stability, on samples of the rows.
  defaultCase('numbers', '100,000 × 10 numbers', 'latent-classes', numbers(100_000, 10), undefined, 0.5),
  defaultCase('growth', '10,000 subjects with 6 visits', 'growth-mixture', growth, ''),
  defaultCase('trajectories', '10,000 subjects', 'trajectories', visits, ''),
  defaultCase('mi-fuzzy', '10,000 × 54', 'mi-fuzzy', stored('sim-trial-10000x54')),
  defaultCase('mi-kmeans', '342 × 85', 'mi-kmeans', stored('sim-cohort-342x85')),
  defaultCase('incomplete-fuzzy', '1,320 × 18', 'incomplete-fuzzy', stored('sim-trial-1320x18')),
  defaultCase('counts', '12,000 × 3 counts', 'zero-inflated', stored('sim-poisson-equal')),
  defaultCase('amounts', 'log-normal amounts', 'zero-inflated', stored('sim-lognormal-k4')),
];
