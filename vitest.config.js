import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: Math.min(8, availableParallelism()),
  },
});
