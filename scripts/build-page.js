import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from './bundle.js';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

async function bundle(entry, constants) {
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, text]) => [name, JSON.stringify(text)]),
  );
  const { outputFiles } = await build({
    entryPoints: [inProject(`src/page/${entry}`)],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
    logOverride: { 'ignored-bare-import': 'silent' },
    define,
  });
  return outputFiles[0].text;
}

/** src/page as one HTML file, under a policy that forbids it every request. */
export async function buildPage() {
  const worker = await bundle('worker.ts', {
    WISCONSIN_CSV: readFileSync(inProject('examples/breast-cancer-wisconsin.csv'), 'utf8'),
  });
  // Within a script, "<!--" changes how HTML finds its end. It occurs only in the worker's text.
  const script = (await bundle('main.ts', { WORKER_SOURCE: worker })).replaceAll('<!--', '\\x3c!--');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; form-action 'none'`;
  return readFileSync(inProject('src/page/index.html'), 'utf8')
    .replace('<!-- policy -->', `<meta http-equiv="Content-Security-Policy" content="${policy}" />`)
    .replace(
      '<!-- styles -->',
      () => `<style>${readFileSync(inProject('src/page/page.css'), 'utf8')}</style>`,
    )
    .replace('<!-- script -->', () => `<script>${script}</script>`);
}
