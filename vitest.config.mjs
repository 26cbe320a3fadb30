import { configDefaults, defineConfig } from "vitest/config";

/** These need Chromium and Firefox, and run with `npm run test:browser`. */
export const BROWSER_TESTS = "packages/*/test/browser/*.test.ts";

export default defineConfig({
  test: {
    include: ["packages/*/test/**/*.test.ts"],
    exclude: [...configDefaults.exclude, BROWSER_TESTS],
    maxWorkers: "100%",
    // A process serves many files, so V8 optimizes the engine once. A test must undo what it changes globally.
    isolate: false,
    setupFiles: ["test/fresh-modules.mjs"],
    // Nearly every device's memory sets off a collection, and helper threads for so small a heap only add work.
    execArgv: ["--single-threaded-gc"],
    // Where this is set, each of the many processes that tests start would first parse every root certificate.
    env: { NODE_EXTRA_CA_CERTS: "" },
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // Built packages run as Node runs them, with their worker threads and at full speed.
    server: { deps: { external: [/\/packages\/[^/]+\/(dist|wasm)\//, /\/dist\/(index|core)\.js$/] } },
  },
});
