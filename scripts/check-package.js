// Installs the package as users would, and runs the main job everywhere that it is meant to work.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { build as esbuild } from 'esbuild';
import { Linter } from 'eslint';
import { unzipSync } from 'fflate';
import globals from 'globals';
import { publint } from 'publint';
import * as vite from 'vite';
import webpack from 'webpack';
import { launchChromium, serve } from '../test/support/browser.js';

// The aim is 500 KB, and a size within a fifth of an aim meets it.
const MOST_CORE_BYTES = 1.2 * 500_000;
const project = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'lacuna-package-'));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const JOB = `import { miFuzzy, simulate } from 'lacuna';
import { readTable, toCsv } from 'lacuna/io';
import { plotsPng, reportDocx } from 'lacuna/report';
globalThis.outcome = readTable(new Blob([toCsv(simulate.trial({ rows: 300, missing: 0.1 }))]))
  .then((data) => miFuzzy(data, { exclude: ['truth'], k: 4, imputations: 3, workers: 2 }))
  .then(async (result) => {
    // In a window Plot moves its marks by half a pixel, so only the files' headers are as in Node.
    const word = (await reportDocx(result)).slice(0, 14).join();
    const pictures = (await plotsPng(result)).map(({ name, png }) => [name, png.slice(0, 54).join()]);
    return JSON.stringify({ result, word, pictures });
  });
`;
const TYPED = `import { miFuzzy } from 'lacuna';
import { clustersCsv } from 'lacuna/io';
import { plotsPng, report, reportDocx } from 'lacuna/report';
const result = await miFuzzy([{ x: 1 }], { k: 2 });
export const texts: string[] = [report(result), clustersCsv(result)];
export const files: Uint8Array[] = [await reportDocx(result), (await plotsPng(result))[0].png];
// @ts-expect-error There is no such option.
await miFuzzy([], { clusters: 2 });
`;

async function step(name, work) {
  const output = await work();
  console.log(`ok  ${name}`);
  return output;
}

/** Returns the new project's folder, and what the job gives there in Node. */
function install(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', source);
  assert.deepEqual(
    readdirSync(join(folder, 'node_modules')).filter((each) => each[0] !== '.'),
    ['commander', 'lacuna'],
  );

  const sample = 'node_modules/lacuna/examples/breast-cancer-wisconsin.csv';
  const summary = run(
    folder,
    'npx',
    '--no',
    'lacuna',
    'mi-fuzzy',
    sample,
    '--exclude',
    'sample',
    '--out',
    'out',
    '--docx',
    '--png',
  );
  assert.match(summary, /Found 2 clusters/);
  assert.deepEqual(readdirSync(join(folder, 'out')), [
    'clusters.csv',
    'figures',
    'report.docx',
    'report.html',
    'result.json',
    'tables',
  ]);
  const picture = readFileSync(join(folder, 'out/figures/profiles.png'));
  const parts = Object.values(unzipSync(readFileSync(join(folder, 'out/report.docx'))));
  assert.ok(
    parts.some((part) => picture.equals(part)),
    'the Word file lacks a figure',
  );
  const installed = readdirSync(join(folder, 'node_modules'), { recursive: true });
  assert.deepEqual(
    installed.filter((path) => path.endsWith('.node')),
    [],
  );

  writeFileSync(join(folder, 'job.js'), JOB);
  writeFileSync(
    join(folder, 'print.js'),
    "import './job.js'; process.stdout.write(await globalThis.outcome);",
  );
  const outcome = run(folder, process.execPath, 'print.js');
  assert.equal(JSON.parse(outcome).result.labels.length, 300);
  return { folder, outcome };
}

/** A repository of the working tree, so that changes not yet committed are checked too. */
function repository() {
  const folder = join(scratch, 'repository');
  const files = run(project, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split(
    '\0',
  );
  for (const file of files)
    if (file && existsSync(join(project, file))) cpSync(join(project, file), join(folder, file));
  run(folder, 'git', 'init');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', '-c', 'user.name=Lacuna', '-c', 'user.email=', 'commit', '--no-gpg-sign', '-m', 'Check');
  return `git+${pathToFileURL(folder)}`;
}

/** The gzipped size of every file that `import 'lacuna'` loads. */
async function coreBytes(folder) {
  const { metafile } = await esbuild({
    absWorkingDir: folder,
    entryPoints: ['node_modules/lacuna/dist/index.js'],
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  return Object.keys(metafile.inputs).reduce(
    (sum, file) => sum + gzipSync(readFileSync(join(folder, file))).length,
    0,
  );
}

async function inBrowsers({ folder, outcome }) {
  const [browser, files] = await Promise.all([launchChromium(), serve(folder)]);
  const visit = async (url) => {
    const page = await browser.newPage();
    const [errors, workers] = [[], []];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('worker', (worker) => workers.push(worker));
    await page.goto(url);
    await page.waitForFunction('"outcome" in globalThis');
    assert.ok(
      (await page.evaluate('globalThis.outcome')) === outcome,
      'the result differs from that in Node',
    );
    assert.deepEqual([errors, workers.length], [[], 2]);
    await page.close();
  };
  const html = (name, body) =>
    writeFileSync(join(folder, name), `<!doctype html><link rel="icon" href="data:,">${body}`);
  const script = '<script type="module" src="./job.js"></script>';
  const plain = { root: folder, configFile: false, logLevel: 'error' };
  html('index.html', script);
  try {
    await step('a bare module script', () => {
      const dist = './node_modules/lacuna/dist';
      const imports = {
        lacuna: `${dist}/index.js`,
        'lacuna/io': `${dist}/io.js`,
        'lacuna/report': `${dist}/report.js`,
      };
      html('bare.html', `<script type="importmap">${JSON.stringify({ imports })}</script>${script}`);
      return visit(`${files.url}/bare.html`);
    });
    await step("Vite's dev server", async () => {
      const server = await vite.createServer({ ...plain, server: { host: '127.0.0.1', port: 0 } });
      await server.listen();
      await visit(server.resolvedUrls.local[0]).finally(() => server.close());
    });
    await step('a Vite build', async () => {
      await vite.build({ ...plain, base: './' });
      await visit(`${files.url}/dist/index.html`);
    });
    await step('webpack', async () => {
      const stats = await promisify(webpack)({
        context: folder,
        entry: './job.js',
        mode: 'production',
        output: { path: join(folder, 'packed') },
        performance: false,
      });
      assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
      // Its minifier can drop a declaration that is still used, on a path that this one job does not take.
      const known = { ...globals.browser, ...globals.worker, ...globals.node, ...globals.amd };
      const rules = { languageOptions: { globals: known }, rules: { 'no-undef': 'error' } };
      for (const file of readdirSync(join(folder, 'packed')).filter((each) => each.endsWith('.js')))
        assert.deepEqual(new Linter().verify(readFileSync(join(folder, 'packed', file), 'utf8'), rules), []);
      html('webpack.html', '<script src="packed/main.js"></script>');
      await visit(`${files.url}/webpack.html`);
    });
  } finally {
    files.close();
    await browser.close();
  }
}

try {
  run(project, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  const packed = await step('installed from npm pack', () => install('from-tarball', tarball));
  await step('publint', async () => {
    const { messages } = await publint({
      pkgDir: join(packed.folder, 'node_modules/lacuna'),
      pack: false,
      level: 'warning',
    });
    assert.deepEqual(messages, []);
  });
  await step('types', () => {
    writeFileSync(join(packed.folder, 'typed.ts'), TYPED);
    const compiler = join(project, 'node_modules/typescript/bin/tsc');
    run(
      packed.folder,
      process.execPath,
      compiler,
      ...'--strict --noEmit --module nodenext --target es2022 typed.ts'.split(' '),
    );
  });
  await step('the installed command writes the page', () => {
    run(packed.folder, process.execPath, 'node_modules/lacuna/dist/cli.js', 'page');
    assert.match(readFileSync(join(packed.folder, 'lacuna.html'), 'utf8'), /default-src 'none'/);
  });
  const bytes = await coreBytes(packed.folder);
  await step(`the core entry is ${bytes} bytes gzipped`, () =>
    assert.ok(bytes < MOST_CORE_BYTES, `${bytes} bytes`),
  );
  await inBrowsers(packed);
  await step('installed from a git URL', () =>
    assert.ok(install('from-git', repository()).outcome === packed.outcome),
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
