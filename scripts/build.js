// Builds dist/: kernels, the calculator's script and the fonts, then the worker, then the entries that embed them, then type declarations.
// With --embedded it stops once the source can be imported, as by the linter or a single test file.
// With --no-types it leaves out the declarations, which few tests need.
// With --checked the kernels keep their assertions, and every block of memory lies between guard bytes.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildCalculator } from './build-calculator.js';
import { buildKernels } from './build-kernels.js';
import { buildLicenses } from './build-licenses.js';
import { buildPage } from './build-page.js';
import { buildRenderer } from './build-renderer.js';
import { buildTypes } from './build-types.js';
import { build, bundledFiles } from './bundle.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const GENERATED = 'src/runtime/generated';
const checked = process.argv.includes('--checked');
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const common = { bundle: true, target: 'es2022', platform: 'browser', legalComments: 'none' };

// Hexadecimal keeps to byte boundaries, so it compresses far better than base64.
function embed(kernelsHex, kernelsStamp, workerSource) {
  const constants = Object.entries({ packageVersion: version, kernelsHex, kernelsStamp, workerSource });
  const lines = constants.map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`);
  writeFileSync(
    `${GENERATED}/embedded.ts`,
    `${lines.join('')}export const checkedBuild: boolean = ${checked};\n`,
  );
}

const { bytes, stamp, declaration } = buildKernels(checked ? 'checked' : 'release');
mkdirSync(GENERATED, { recursive: true });
writeFileSync(`${GENERATED}/kernels.ts`, declaration);
writeFileSync(`${GENERATED}/calculator.ts`, await buildCalculator(common));
const renderer = buildRenderer();
writeFileSync(`${GENERATED}/renderer.ts`, renderer.source);

// A worker is sent the kernels when it starts and starts no workers, so it embeds nothing.
embed('', '', '');
const worker = await build({
  ...common,
  entryPoints: ['src/worker.ts'],
  format: 'iife',
  minify: true,
  write: false,
});
embed(bytes.toString('hex'), stamp, worker.outputFiles[0].text);

if (!process.argv.includes('--embedded')) {
  rmSync('dist', { recursive: true, force: true });
  await build({
    ...common,
    entryPoints: {
      index: 'src/index.ts',
      io: 'src/io/index.ts',
      report: 'src/report/index.ts',
      cli: 'src/cli/main.ts',
    },
    format: 'esm',
    splitting: true,
    external: ['node:*', 'commander'],
    outdir: 'dist',
    // Names stay, so that a stack trace can be read without its source map. To shorten them and set `keepNames`
    // would redefine the name of each closure whenever one is made, which slows small jobs by a tenth or more.
    minifySyntax: true,
    minifyWhitespace: true,
    // Node prints the line of an uncaught error, however long it is.
    lineLimit: 1000,
    sourcemap: true,
  });
  writeFileSync('dist/kernels.wasm', bytes);
  writeFileSync('dist/page.html', await buildPage());
  chmodSync('dist/cli.js', 0o755);
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', buildLicenses([...bundledFiles, ...renderer.inputs]));
  if (!process.argv.includes('--no-types')) await buildTypes();
}
