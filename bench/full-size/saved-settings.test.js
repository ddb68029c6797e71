// The settings that 0.3.0 saved still run, and give every field that they gave.
import { readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as lacuna from '../../dist/index.js';
import { inProject } from '../../test/support/data.js';
import { fieldsOf } from '../../test/support/surface.js';

const FOLDER = inProject('test/fixtures/format-2');

test.each(readdirSync(FOLDER).filter((file) => file.includes('-')))('%s', async (file) => {
  const { data, result } = JSON.parse(readFileSync(`${FOLDER}/${file}`, 'utf8'));
  const fields = fieldsOf(await lacuna[result.method](data, result.settings));
  expect(fieldsOf(result).filter((field) => !fields.includes(field))).toEqual([]);
});
