// The rules of docs/architecture.md that a linter cannot hold.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { METHODS } from '../src/methods/index.js';
import { inProject } from './support/data.js';

const sources = new Map(
  readdirSync(inProject('src'), { recursive: true })
    .map((file) => join('src', file).replaceAll('\\', '/'))
    .filter((path) => /\.(tsx?|html)$/.test(path) && !path.includes('/generated/'))
    .map((path) => [path, readFileSync(inProject(path), 'utf8')]),
);

test.each(METHODS)(
  'at most six files outside its folder, its engine and the simulators name $name',
  ({ name, command }) => {
    const own = new RegExp(`^src/(methods/${command}|cluster/${command}|simulate)/`);
    // A command may also be a word of the field, so it counts in a path or as a string.
    const named = new RegExp(`${name}|[/']${command}[/']`);
    const naming = [...sources].filter(([path, text]) => !own.test(path) && named.test(text));
    const paths = naming.map(([path]) => path);
    expect(paths).toContain('src/methods/index.ts');
    expect(paths.length, paths.join(', ')).toBeLessThanOrEqual(6);
  },
);

test('src/methods holds the registry and a folder per method', () => {
  const registry = ['index.ts', 'method.ts', 'presentations.ts'];
  const expected = [...registry, ...METHODS.map(({ command }) => command)];
  expect(readdirSync(inProject('src/methods')).sort()).toEqual(expected.sort());
});

test('the command line, predict, the report, the worker and the page name no method', () => {
  const general = /^(src\/(cli|report|drawing|worker|predict|page))/;
  const anyName = new RegExp(METHODS.map(({ name }) => name).join('|'));
  expect(
    [...sources].flatMap(([path, text]) => (general.test(path) && anyName.test(text) ? path : [])),
  ).toEqual([]);
});

test('no file imports itself by way of others, not even for a type', () => {
  const importsOf = (path) =>
    [...sources.get(path).matchAll(/from '(\.[^']+)\.js'/g)]
      .map(([, target]) => `${join(dirname(path), target).replaceAll('\\', '/')}.ts`)
      .filter((target) => sources.has(target));
  const [cleared, circles] = [new Set(), []];
  const visit = (path, trail) => {
    if (trail.includes(path)) return circles.push([...trail.slice(trail.indexOf(path)), path].join(' → '));
    if (!cleared.has(path)) for (const target of importsOf(path)) visit(target, [...trail, path]);
    return cleared.add(path);
  };
  for (const path of sources.keys()) visit(path, []);
  expect(circles).toEqual([]);
});
