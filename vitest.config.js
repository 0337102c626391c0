import { defineConfig } from 'vitest/config';

/** `npm test` runs the *.test.js files. Each of the slower or more demanding checks has a mode of its own. */
const CHECKS = ['browser', 'calibration', 'docs', 'faults', 'hardware', 'network'];

export default defineConfig(({ mode }) => ({
  test: {
    include: [CHECKS.includes(mode) ? `test/${mode}/*.check.js` : 'test/**/*.test.js'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    // Tests run the build as Node loads it. Through Vite's module runner the simulator is several times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
