import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from './bundle.js';

const STYLES = ['base', 'layout', 'variables'];
const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const example = (name) => readFileSync(inProject(`examples/${name}.csv`), 'utf8');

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

/** A frame inherits the page's policy, which must therefore allow the script of a short form's calculator. */
function calculatorHash() {
  return /calculatorHash: string = "(.+)"/.exec(
    readFileSync(inProject('src/runtime/generated/calculator.ts'), 'utf8'),
  )[1];
}

const styles = () =>
  STYLES.map((name) => readFileSync(inProject(`src/page/styles/${name}.css`), 'utf8')).join('');

/** src/page as one HTML file, under a policy that forbids it every request. */
export async function buildPage() {
  const worker = await bundle('worker/main.ts', {
    SURVEY_CSV: example('survey'),
    COHORT_CSV: example('cohort'),
    WISCONSIN_CSV: example('breast-cancer-wisconsin'),
  });
  // Within a script, "<!--" changes how HTML finds its end. It occurs only in the worker's text.
  const script = (await bundle('main.tsx', { WORKER_SOURCE: worker })).replaceAll('<!--', '\\x3c!--');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}' '${calculatorHash()}' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; form-action 'none'`;
  return readFileSync(inProject('src/page/index.html'), 'utf8')
    .replace('<!-- policy -->', `<meta http-equiv="Content-Security-Policy" content="${policy}" />`)
    .replace('<!-- styles -->', () => `<style>${styles()}</style>`)
    .replace('<!-- script -->', () => `<script>${script}</script>`);
}
