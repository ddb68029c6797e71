import { readFileSync } from 'node:fs';
import { readTable, timeKernels } from '../../build/internals.js';
import { timeNormalBlock } from '../../build/normal-block.js';
import { simulate } from '../../dist/index.js';
import { inBuild, speedup } from '../support.js';
import { LARGE } from './fuzzy.js';
import { POISSON, lognormalFile } from './mixtures.js';

const files = () => ({ trial: LARGE, counts: POISSON, amounts: lognormalFile() });
const peakModule = async () => (await import('../baselines/peak.js')).peakModule();

/** Runs in Node and, as text, in the page. */
async function timeOn(library, contents, peak) {
  const tables = {};
  for (const [name, base64] of Object.entries(contents))
    tables[name] = await library.readTable(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  return library.timeKernels(tables, peak);
}

async function inChromium(...input) {
  const { chromiumPath, launchChromium, serve } = await import('../../test/support/browser.js');
  if (!chromiumPath) return {};
  const [browser, server] = await Promise.all([launchChromium(), serve(inBuild(''))]);
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}/blank`);
    console.log(`  Chromium ${browser.version()}`);
    return await page.evaluate(
      `import('/internals.js').then((library) => (${timeOn})(library, ...${JSON.stringify(input)}))`,
    );
  } finally {
    server.close();
    await browser.close();
  }
}

const shareOfPeak = (name, usual, counted = 'operations') => ({
  name: `${name}${counted === 'inProducts' ? ', its matrix product alone' : ''}, share of the peak`,
  value: (figures) =>
    figures(name)[counted] / figures(name).seconds / (figures('peak').operations / figures('peak').seconds),
  usual,
});

function withRates(timings) {
  const rate = ({ seconds, operations }) =>
    operations && `${(operations / seconds / 1e9).toFixed(1)} GFLOP/s`;
  return new Map(Object.entries(timings).map(([name, timing]) => [name, { ...timing, note: rate(timing) }]));
}

/** Blobs that overlap, so that no responsibility is small enough to be skipped. */
function overlapping(dimensions) {
  const table = simulate.blobs({ rows: 100_000, dimensions, k: 4, separation: 3, correlation: 0.4 });
  const columns = Array.from({ length: dimensions }, (_, j) => Float64Array.from(table[`X${j + 1}`]));
  return { columns, labels: Int32Array.from(table.truth, (group) => group - 1) };
}

const normalBlockCase = {
  name: 'normal-block',
  title: 'one E- and M-step of the normal block, VVV, k = 4, 100,000 complete rows, one thread',
  async measure() {
    const tables = { '10 columns': overlapping(10), '30 columns': overlapping(30) };
    return withRates(timeNormalBlock(tables, 4, await peakModule()));
  },
  ratios: [shareOfPeak('10 columns', 0.4), shareOfPeak('30 columns', 0.63)],
};

const kernelCase = (name, engine, run) => ({
  name,
  title: `the kernels in ${engine}, one thread; 10,000 × 54 and k = 8, and the mixtures as in their own cases`,
  async measure() {
    const contents = Object.entries(files()).map(([key, path]) => [key, readFileSync(path, 'base64')]);
    return withRates(await run(Object.fromEntries(contents), await peakModule()));
  },
  ratios: [
    ...['fuzzy c-means', 'k-means pass', 'RBF'].map((kernel) => shareOfPeak(kernel, 0.9)),
    shareOfPeak('whole k-means run', 0.85),
    shareOfPeak('RBF', undefined, 'inProducts'),
    speedup('fuzzy c-means', 'plain fuzzy c-means'),
    speedup('Poisson E-step', 'plain Poisson E-step'),
  ],
});

export const kernelCases = [
  normalBlockCase,
  kernelCase('kernels-node', 'Node', (...input) => timeOn({ readTable, timeKernels }, ...input)),
  kernelCase('kernels-chromium', 'Chromium', inChromium),
];
