import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    // The checks are too slow for `npm test`, or need more than Node.
    include: [mode === 'checks' ? 'test/**/*.check.js' : 'test/**/*.test.js'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    globalSetup: 'test/set-up.js',
    forceRerunTriggers: ['**/src/**'],
    // Loading the build anew for each file would take a sixth of the time.
    isolate: false,
    coverage: { include: ['dist/**/*.js'], reporter: ['text'], reportOnFailure: true },
    // Tests run the build as Node loads it. Through Vite's module runner the simulator is several times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
