import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as lacuna from '../../dist/index.js';
import { chromiumPath, launchChromium, serve } from '../support/browser.js';
import { inProject } from '../support/data.js';
import { smallJobs } from '../support/jobs.js';
import { workbook } from '../support/workbook.js';

/** Runs in Node and, as text, in the page. */
async function everyJob(library, workers, jobsOf = smallJobs) {
  const trial = library.simulate.trial({ rows: 300, missing: 0.1, mechanism: 'MAR' });
  const options = { exclude: ['truth'], imputations: 3 };
  const jobs = [
    ...jobsOf(library),
    ['bounded', 'impute', trial, { ...options, bounds: 'observed' }],
    ['a mixture', 'impute', trial, { ...options, imputer: 'mixture', burnIn: 20 }],
    ['a range', 'miFuzzy', trial, { ...options, k: { min: 1, max: 5 }, replicates: 2 }],
    ['any fuzziness', 'miFuzzy', trial, { ...options, k: 3, fuzziness: 1.37, replicates: 2 }],
  ];
  const results = [];
  for (const [, method, data, own] of jobs) results.push(await library[method](data, { ...own, workers }));
  return JSON.stringify([trial, results]);
}

describe.skipIf(!chromiumPath)('in Chromium', () => {
  let browser, server, inNode;
  beforeAll(async () => {
    [browser, server, inNode] = await Promise.all([
      launchChromium(),
      serve(inProject('dist')),
      everyJob(lacuna, 1),
    ]);
  });
  afterAll(async () => {
    server?.close();
    await browser?.close();
  });

  async function open(policy) {
    const page = await browser.newPage();
    await page.goto(`${server.url}/blank${policy ? `?policy=${encodeURIComponent(policy)}` : ''}`);
    return page;
  }
  const runJobs = (page) =>
    page.evaluate(`import('/index.js').then((lacuna) => (${everyJob})(lacuna, 2, ${smallJobs}))`);

  test('Web Workers give the same bits as one or two worker threads in Node', async () => {
    const page = await open();
    let workers = 0;
    page.on('worker', () => workers++);
    expect((await runJobs(page)) === inNode).toBe(true);
    expect((await everyJob(lacuna, 2)) === inNode).toBe(true);
    expect(workers).toBe(2);
  });

  test('a policy that bars blob workers runs in-thread, to the same result', async () => {
    const page = await open("script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'");
    await page.evaluate(
      `addEventListener('securitypolicyviolation', (event) => { window.barred = event.violatedDirective })`,
    );
    expect((await runJobs(page)) === inNode).toBe(true);
    expect(await page.evaluate('window.barred')).toBe('worker-src');
  });

  test('supplied kernels serve a host that refuses to compile bytes, and its workers', async () => {
    const page = await open();
    await page.evaluate(`(async () => {
      const module = await WebAssembly.compileStreaming(fetch('/kernels.wasm'));
      WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new Error('Compiling is forbidden'); } });
      const { useWasm, kMeans } = await import('/index.js');
      window.refusal = await kMeans([[1], [2]], { k: 1 }).catch(({ code }) => code);
      useWasm(module);
    })()`);
    expect(await page.evaluate('refusal')).toBe('unsupported-platform');
    expect((await runJobs(page)) === inNode).toBe(true);
  });

  test('lacuna/io reads a workbook and gzipped Windows-1252 text from Blobs', async () => {
    const page = await open();
    const rows = await page.evaluate(`(async () => {
      const [{ readTable }, { toRows }] = await Promise.all([import('/io.js'), import('/index.js')]);
      const text = new Blob(['a;b\\n1,5;', new Uint8Array([0x80])]).stream().pipeThrough(new CompressionStream('gzip'));
      const files = [new Blob([new Uint8Array([${workbook({
        Data: [
          ['a', 'b'],
          [1.5, '€'],
        ],
      })}])]), await new Response(text).blob()];
      return Promise.all(files.map(async (file) => toRows(await readTable(file))));
    })()`);
    expect(rows).toEqual([[{ a: 1.5, b: '€' }], [{ a: 1.5, b: '€' }]]);
  });
});
