// THIRD-PARTY-LICENSES.txt. A user's audit sees only package.json's dependencies, so this names what is bundled.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';

const INTRODUCTION = `Lacuna's files hold code or fonts from the packages below. Each is given with its version and licence.
A package marked "within" is a dependency that another may carry in its own published files. Its version is the one
installed when Lacuna was built, and the copy may be an earlier one that the other's range allows.
`;
// These serve types, a compiler or a command line, and have no code in a bundle.
const NOT_CARRIED = /^(@types\/.*|visitor-as|commander|iconv-lite|rw)$/;
// Its standard library is compiled into the kernels, and nothing of its dependencies is.
const COMPILER = 'node_modules/assemblyscript';

const read = (path) => readFileSync(path, 'utf8');
const manifest = (folder) => JSON.parse(read(`${folder}/package.json`));

/** Where Node would find the package `name` from `folder`. */
function installed(name, folder) {
  const path = posix.join(folder, 'node_modules', name);
  if (existsSync(path)) return path;
  if (folder === posix.dirname(folder)) throw new Error(`The bundled package ${name} is not installed.`);
  return installed(name, posix.dirname(folder));
}

/** resvg's package has no licence file. Its WebAssembly names Rust crates in the paths of their error messages. */
function resvgText(folder) {
  const binary = readFileSync(`${folder}/index_bg.wasm`, 'latin1');
  const paths = binary.matchAll(/registry\/src\/[^/]+\/([\w-]+)-(\d+\.\d+\.\d+)\//g);
  const crates = new Set([...paths].map(([, name, version]) => `  ${name} ${version}`));
  return [
    /^Copyright.*/m.exec(read(`${folder}/README.md`))[0],
    'It is included unchanged. Its source is at https://github.com/yisibl/resvg-js, and that of resvg at\nhttps://github.com/linebender/resvg. Its WebAssembly names these Rust crates, whose licences are at https://crates.io:',
    [...crates].sort().join('\n'),
    read('scripts/licenses/MPL-2.0.txt'),
  ].join('\n\n');
}

function licenseText(folder) {
  if (folder.endsWith('/resvg-wasm')) return resvgText(folder);
  const files = readdirSync(folder).filter((each) => /^(licen[sc]e|notice)/i.test(each));
  if (files.length > 0) return files.map((file) => read(`${folder}/${file}`)).join('\n\n');
  const inReadme = /^Copyright[^]*/m.exec(read(`${folder}/README.md`));
  if (!inReadme) throw new Error(`The bundled package in ${folder} has no licence text.`);
  return inReadme[0];
}

/** `files` are all that went into a bundle. */
export function buildLicenses(files) {
  const folders = files.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  // By folder, the name of the package that carries it, if it was not bundled directly.
  const carriers = new Map(folders.map((folder) => [folder, undefined]));
  for (const folder of carriers.keys()) {
    const { name, dependencies = {} } = manifest(folder);
    const carried = Object.keys(dependencies).filter((each) => !NOT_CARRIED.test(each));
    for (const path of carried.map((each) => installed(each, folder)))
      if (!carriers.has(path)) carriers.set(path, name);
  }
  const notices = [...carriers, [COMPILER]].map(([folder, carrier]) => {
    const { name, version, license } = manifest(folder);
    return `${name} ${version} (${license})${carrier ? `, within ${carrier}` : ''}\n\n${licenseText(folder).trim()}\n`;
  });
  return [INTRODUCTION, ...new Set(notices.sort())].join(`\n${'-'.repeat(80)}\n\n`);
}
