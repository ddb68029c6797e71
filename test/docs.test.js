import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { inProject } from './support/data.js';
import { pages, textOf } from './support/docs.js';

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...textOf(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(inProject(path)) || (anchor && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the API reference lists every export', async () => {
  const entries = await Promise.all([
    import('../dist/index.js'),
    import('../dist/io.js'),
    import('../dist/report.js'),
  ]);
  const reference = textOf('docs/api.md');
  expect(entries.flatMap(Object.keys).filter((name) => !new RegExp(`\`${name}\\b`).test(reference))).toEqual(
    [],
  );
});
