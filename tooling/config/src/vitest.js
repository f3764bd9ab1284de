/** @type {import("vitest/config").ViteUserConfig} */
export default {
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Built packages run as Node would run them; transformed, their inner loops are far slower.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
};
