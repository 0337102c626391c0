import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'hardware' ? 'test/hardware/*.check.js' : 'test/**/*.test.js'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    // Tests run the build as Node loads it. Through Vite's module runner the simulator is several times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
