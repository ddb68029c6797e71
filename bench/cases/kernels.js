import { readFileSync } from 'node:fs';
import { readTable, timeKernels } from '../../build/internals.js';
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

const shareOfPeak = (name, least, counted = 'operations') => ({
  name: `${name}${counted === 'inProducts' ? ', its matrix product alone' : ''}, share of the peak`,
  value: (of) => of(name)[counted] / of(name).seconds / (of('peak').operations / of('peak').seconds),
  least,
});

const kernelCase = (name, engine, run, target) => ({
  name,
  title: `the kernels in ${engine}, one thread; 10,000 × 54 and k = 8, and the mixtures as in their own cases`,
  async measure() {
    const contents = Object.entries(files()).map(([key, path]) => [key, readFileSync(path, 'base64')]);
    const figures = Object.entries(await run(Object.fromEntries(contents), await peakModule()));
    const rate = ({ seconds, operations }) =>
      operations && `${(operations / seconds / 1e9).toFixed(1)} GFLOP/s`;
    return new Map(figures.map(([kernel, own]) => [kernel, { ...own, note: rate(own) }]));
  },
  ratios: [
    ...['fuzzy c-means', 'k-means pass', 'RBF'].map((kernel) => shareOfPeak(kernel, target)),
    shareOfPeak('whole k-means run'),
    shareOfPeak('RBF', undefined, 'inProducts'),
    speedup('fuzzy c-means', 'plain fuzzy c-means'),
    speedup('Poisson E-step', 'plain Poisson E-step'),
  ],
});

export const kernelCases = [
  kernelCase('kernels-node', 'Node', (...input) => timeOn({ readTable, timeKernels }, ...input), 0.75),
  kernelCase('kernels-chromium', 'Chromium', inChromium),
];
