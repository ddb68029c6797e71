// Writes dist/types/. An option's help and default are values in its declaration, which an editor cannot show, so each
// `type Name = OptionsOf<typeof declarations>` is written out as an object type with those as doc comments.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const ALIAS = /^((?:export )?type \w+) = OptionsOf<typeof (\w+)>;$/gm;
const BUNDLE = resolve('build/declarations.mjs');

/** The declaration files that have such an alias, each with its source and the names of its declarations. */
function filesWithOptions() {
  return readdirSync('dist/types', { recursive: true })
    .filter((path) => path.endsWith('.d.ts'))
    .map((path) => {
      const text = readFileSync(`dist/types/${path}`, 'utf8');
      const names = [...text.matchAll(ALIAS)].map((match) => match[2]);
      return {
        path: `dist/types/${path}`,
        source: resolve('src', path.replace(/d\.ts$/, 'ts')),
        text,
        names,
      };
    })
    .filter(({ names }) => names.length > 0);
}

/** Per file, its declarations by name, whether or not it exports them. */
async function evaluate(files) {
  const expose = ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const file = files.find(({ source }) => source === path);
      const added = file && `export const exposed = { ${file.names.join()} };`;
      return file && { contents: readFileSync(path, 'utf8') + added, loader: 'ts' };
    });
  const lines = files.map(
    ({ source }, at) => `export { exposed as file${at} } from ${JSON.stringify(source)};`,
  );
  await build({
    stdin: { contents: `${lines.join('\n')}\nexport * from './runtime/options.ts';`, resolveDir: 'src' },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    external: ['node:*'],
    outfile: BUNDLE,
    plugins: [{ name: 'expose', setup: expose }],
  });
  const bundle = await import(pathToFileURL(BUNDLE));
  rmSync(BUNDLE);
  return { declared: files.map((_, at) => bundle[`file${at}`]), defaultText: bundle.defaultText };
}

function objectType(name, declarations, defaultText) {
  const properties = Object.entries(declarations).map(([option, declaration]) => {
    const fallback = defaultText(declaration);
    const lines = [`${declaration.help}.`, ...(fallback === undefined ? [] : [`@default ${fallback}`])];
    const comment = lines.map((line) => `     * ${line.replaceAll('*/', '*\\/')}\n`).join('');
    return `    /**\n${comment}     */\n    ${option}?: OptionsOf<typeof ${name}>['${option}'];\n`;
  });
  return `{\n${properties.join('')}}`;
}

export async function buildTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
  const files = filesWithOptions();
  const { declared, defaultText } = await evaluate(files);
  files.forEach(({ path, text }, at) => {
    const written = (_, alias, name) => `${alias} = ${objectType(name, declared[at][name], defaultText)};`;
    writeFileSync(path, text.replace(ALIAS, written));
  });
}
