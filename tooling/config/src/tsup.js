/**
 * Build settings for a package with the given entry points under `src/`.
 *
 * @param {...string} entries
 * @returns {import("tsup").Options}
 */
export function library(...entries) {
  return {
    entry: entries.map((entry) => `src/${entry}.ts`),
    format: "esm",
    target: "es2022",
    platform: "neutral",
    external: [/^node:/],
    removeNodeProtocol: false,
    // Entry points must share one copy of any state, such as the WebAssembly heap.
    splitting: true,
    dts: true,
    clean: true,
  };
}
