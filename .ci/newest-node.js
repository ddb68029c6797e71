// Puts the reader's tests and a job of each method through the newest Node LTS, whose results must have the bits of
// this Node's. With --digest it prints a hash of those results.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as lacuna from '../dist/index.js';
import { smallJobs } from '../test/support/jobs.js';

const run = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();

async function digest() {
  const hash = createHash('sha256');
  for (const [, method, data, options] of smallJobs(lacuna))
    hash.update(JSON.stringify(await lacuna[method](data, { ...options, workers: 1 })));
  return hash.digest('hex');
}

/** npm has each release's binary as a package. Only the binary knows whether it is an LTS. */
function newestLts() {
  const folder = resolve('build/newest-node');
  const binary = `node-${process.platform}-${process.arch}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, '{}');
  const versions = JSON.parse(run('npm', 'view', binary, 'versions', '--json'));
  const majors = [...new Set(versions.map((version) => parseInt(version)))].sort((a, b) => b - a);
  for (const major of majors) {
    run('npm', 'install', '--prefix', folder, '--no-save', '--no-audit', '--no-fund', `${binary}@${major}`);
    const node = `${folder}/node_modules/${binary}/bin/node`;
    if (run(node, '-p', 'Boolean(process.release.lts)') === 'true') return node;
  }
  throw new Error('npm has no LTS release of Node.');
}

if (process.argv.includes('--digest')) console.log(await digest());
else {
  const node = newestLts();
  console.log(`Node ${run(node, '--version')}`);
  execFileSync(node, ['node_modules/vitest/vitest.mjs', 'run', 'read-table', 'formats', 'haven'], {
    stdio: 'inherit',
  });
  assert.equal(run(node, import.meta.filename, '--digest'), await digest());
}
