// The part of test/promises.test.js that needs the compiler's declarations, which `npm test` does not build.
import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { inProject } from '../support/data.js';

describe.each(readdirSync(inProject('test/fixtures/releases')))('of %s there still is', (file) => {
  const release = JSON.parse(readFileSync(inProject(`test/fixtures/releases/${file}`), 'utf8'));

  test.each(Object.entries(release.types))('every type of %s', (entry, types) => {
    const declared = readFileSync(inProject(`dist/types/${entry}.d.ts`), 'utf8').match(/\w+/g);
    expect(types.filter((name) => !declared.includes(name))).toEqual([]);
  });
});
