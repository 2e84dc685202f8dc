import { join } from "node:path";
import { defineConfig } from "vitest/config";

const built = (path) => join(import.meta.dirname, "dist", path);

// The tests run against dist/, as users do.
const shared = {
  alias: [{ find: /^sojourn\/(\w+)$/, replacement: built("$1/index.js") }],
  server: { deps: { external: [/[\\/]dist[\\/]/] } },
  testTimeout: 180_000,
  hookTimeout: 600_000,
  tags: [{ name: "slow", description: "Left to `npm run test:full`." }],
  expect: { requireAssertions: true, poll: { timeout: 30_000 } },
};

const project = (name, include, more = {}) => ({ test: { ...shared, name, include, ...more } });

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("node", ["test/{core,widgets,cli}/**/*.test.ts"]),
      project("docs", ["test/docs/**/*.test.ts"]),
      project("browser", ["test/browser/**/*.test.ts"]),
      project("jupyter", ["test/jupyter/**/*.test.ts"], {
        globalSetup: "test/support/jupyter-set-up.mjs",
      }),
      project("site-and-wheel", ["test/{site,python}/**/*.test.ts"], {
        globalSetup: "test/support/site-and-wheel-set-up.mjs",
        testTimeout: 600_000,
      }),
      project("install", ["test/install/**/*.test.ts"], {
        globalSetup: "test/support/jupyter-set-up.mjs",
        testTimeout: 1_800_000,
        hookTimeout: 1_800_000,
      }),
    ],
  },
});
