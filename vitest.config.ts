import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    globalSetup: ['test/support/ensure-browser.ts'],
    // Most tests wait for a browser or a child process.
    maxWorkers: 4,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], isolate: false, testTimeout: 60_000 } },
      {
        test: {
          name: 'product',
          include: ['test/product/**/*.test.ts'],
          server: { deps: { external: [/\/dist\/\w+\.js$/] } },
          testTimeout: 120_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 30_000, interval: 25 } },
        },
      },
    ],
  },
})
