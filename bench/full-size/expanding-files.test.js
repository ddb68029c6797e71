import { gzipSync } from 'node:zlib';
import { test } from 'vitest';
import { readTable } from '../../dist/io.js';
import { expectError } from '../../test/support/checks.js';
import { workbook } from '../../test/support/workbook.js';

test('a small file that expands hugely is refused', async () => {
  await expectError(
    () => readTable(gzipSync(Buffer.alloc(2e8, '0\n'))),
    'too-large',
    /expands to over 250 times/,
  );
  await expectError(
    () => readTable(workbook({ Data: [] }, { parts: { 'xl/worksheets/s0.xml': ' '.repeat(7e7) } })),
    'too-large',
    /expands/,
  );
});
