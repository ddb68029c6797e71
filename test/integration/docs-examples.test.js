import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { inProject } from '../support/data.js';
import { pages, textOf } from '../support/docs.js';

const examples = pages.flatMap((page) =>
  [...textOf(page).matchAll(/^```js\n([^]*?)^```/gm)].map(([, code], at) => [page, at + 1, code]),
);

test.each(examples)('%s: example %i runs', (_, __, input) => {
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    input,
    cwd: inProject(''),
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
