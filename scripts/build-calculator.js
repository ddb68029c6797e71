import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { build } from './bundle.js';

const FOLDER = 'src/report/calculator';

// The calculator is to be small enough to read, so it takes exp and log from the browser and not from the kernels.
const withoutKernels = {
  name: 'without-kernels',
  setup(bundler) {
    bundler.onResolve({ filter: /\/elementary\.js$/ }, () => ({ path: resolve(FOLDER, 'elementary.ts') }));
    bundler.onResolve({ filter: /\/generated\// }, ({ path }) => ({
      path,
      external: true,
      sideEffects: false,
    }));
  },
};

/** A module with the calculator's script as text, and the hash by which a content security policy allows it. */
export async function buildCalculator(options) {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [`${FOLDER}/script.ts`],
    format: 'iife',
    minifySyntax: true,
    write: false,
    plugins: [withoutKernels],
  });
  const script = outputFiles[0].text;
  if (/WebAssembly|\/generated\/|<!--/.test(script))
    throw new Error("The calculator's script reaches the kernels, or cannot stand in a page.");
  const hash = `sha256-${createHash('sha256').update(script).digest('base64')}`;
  return Object.entries({ calculatorScript: script, calculatorHash: hash })
    .map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`)
    .join('');
}
