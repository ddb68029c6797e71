// The files that the command line writes, opened in R.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { poolRegression } from '../../dist/index.js';
import { expectClose } from '../support/checks.js';
import { hasShared, readColumns, shared } from '../support/data.js';
import { lacuna, scratchFolder } from '../support/programs.js';
import { hasMice, rscript } from '../support/r.js';

test.skipIf(!hasMice)('the command line writes a clusters.csv that R reads', () => {
  const out = scratchFolder();
  lacuna(['mi-fuzzy', '-', '--k', '2', '--out', out], {
    input: 'id,x\n"Müller, A",1\n"say ""b""",2\nc,9\nd,NA\n',
  });
  const code =
    'x <- read.csv(commandArgs(TRUE)); cat(names(x)[1], x$id, x$cluster, is.na(x$certainty[4]), sep = "|")';
  expect(rscript(code, join(out, 'clusters.csv')).stdout).toBe('id|Müller, A|say "b"|c|d|0|0|1|-1|TRUE');
});

test.skipIf(!hasShared || !hasMice)(
  'the output of `lacuna impute` loads in mice::as.mids, which pools it as we do',
  () => {
    const path = join(scratchFolder(), 'long.csv');
    expect(lacuna(['impute', shared('data/pbc.csv'), '--imputations', '3', '--out', path]).status).toBe(0);
    const code =
      'x <- mice::as.mids(read.csv(commandArgs(TRUE), stringsAsFactors = TRUE)); ' +
      's <- summary(mice::pool(with(x, lm(chol ~ sex + copper)))); cat(x$m, format(c(s$estimate, s$std.error, s$df), digits = 12))';
    const { terms } = poolRegression(readColumns(path), { outcome: 'chol', adjust: ['sex', 'copper'] });
    const ours = [
      3,
      ...['estimate', 'standardError', 'df'].flatMap((field) => terms.map((term) => term[field])),
    ];
    expectClose(ours, rscript(code, path).stdout.trim().split(/\s+/).map(Number));
  },
);
