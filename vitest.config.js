import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const project = (name, folder, options) => ({
  extends: true,
  test: { name, include: [`${folder}/*.test.js`], ...options },
});

export default defineConfig({
  test: {
    // The built package is loaded as a user would load it, which is also far quicker than transforming it.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: Math.min(8, availableParallelism()),
    projects: [
      // Files share a process, so that V8 compiles the library once and not for each of them.
      // A larger young generation spares them many garbage collections.
      project('main', 'test', { isolate: false, execArgv: ['--max-semi-space-size=64'] }),
      project('integration', 'test/integration'),
      project('full-size', 'bench/full-size'),
    ],
  },
});
