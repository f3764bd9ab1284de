/**
 * The mode `figures` runs the slow reproductions of published figures in place of the tests.
 *
 * @type {import("vitest/config").ViteUserConfigFnObject}
 */
export default ({ mode }) => ({
  test: {
    include: [mode === "figures" ? "test/**/*.figures.ts" : "test/**/*.test.ts"],
    // Files share a process, and so the compiled code of what they test.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Built packages run as Node would run them; transformed, their inner loops are far slower.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
});
