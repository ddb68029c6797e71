// What the built package holds, and when it loads it.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { FIT_ONLY_FLAGS } from './support/checks.js';
import { WISCONSIN, inProject } from './support/data.js';
import { scratchFolder } from './support/programs.js';

const read = (path) => readFileSync(inProject(path), 'utf8');

/** By file of dist/, the packages that its source map names, with those that a package's own map names. */
const packagesIn = new Map(
  readdirSync(inProject('dist'))
    .filter((file) => file.endsWith('.js'))
    .map((file) => [
      file,
      JSON.parse(read(`dist/${file}.map`)).sources.flatMap(
        (path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
      ),
    ]),
);

test('the list of licences has the version and the text of every package in a bundle', () => {
  // The page, the workers and the calculator have no source map.
  const imported = readdirSync(inProject('src'), { recursive: true })
    .filter((path) => /\.tsx?$/.test(path) && !path.includes('generated'))
    .flatMap((path) => [
      ...read(`src/${path}`).matchAll(/^(?:import|\}).* from '((?:@[\w-]+\/)?[\w-]+)[/']/gm),
    ])
    .map(([, name]) => name);
  const carried = ['nanoid', 'htmlparser2', 'internmap'];
  const embedded = ['assemblyscript', '@fontsource/arimo', 'dejavu-fonts-ttf'];
  const names = new Set([...[...packagesIn.values()].flat(), ...imported, ...carried, ...embedded]);
  for (const name of Object.keys(JSON.parse(read('package.json')).dependencies)) names.delete(name);
  expect([...names]).toEqual(expect.arrayContaining(['docx', '@resvg/resvg-wasm', 'papaparse']));

  const notices = read('dist/THIRD-PARTY-LICENSES.txt').split(/\n-{80}\n\n/);
  const locked = Object.entries(JSON.parse(read('package-lock.json')).packages);
  for (const name of names) {
    const versions = locked.filter(([path]) => path.endsWith(`node_modules/${name}`));
    const notice = notices.find((each) =>
      versions.some(([, { version }]) => each.startsWith(`${name} ${version} (`)),
    );
    expect(notice, name).toMatch(/warrant/i);
  }
});

test('the entries, and a command without --docx or --png, run without the files that hold their libraries', () => {
  const isLazy = (file) => packagesIn.get(file)?.some((name) => /^(docx|@resvg\/resvg-wasm)$/.test(name));
  const folder = scratchFolder();
  cpSync(inProject('dist'), folder, {
    recursive: true,
    filter: (path) => !isLazy(basename(path)) && !/(\.map|\.html|types)$/.test(path),
  });
  symlinkSync(inProject('node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });

  const imports = "await Promise.all(['index', 'io', 'report'].map((name) => import(`./${name}.js`)))";
  expect(node('--input-type=module', '-e', imports).status).toBe(0);
  const fit = ['--columns', 'clump_thickness,mitoses', '--k', '2', '--workers', '0', ...FIT_ONLY_FLAGS];
  expect(node('cli.js', 'mi-kmeans', WISCONSIN, ...fit, '--out', 'out', '--quiet').status).toBe(0);
  expect(node('cli.js', 'report', 'out/result.json', '--png').stderr).toContain('Cannot find module');
  // The fonts and the WebAssembly are gzipped, and in base64 that begins so.
  const withEmbedded = [...packagesIn.keys()].filter((file) => read(`dist/${file}`).includes('"H4sI'));
  expect(withEmbedded.map(isLazy)).toEqual([true]);
});
