// Compiles one AssemblyScript module into the text of a TypeScript one.
import { existsSync, readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { bindingsOf } from "./bindings.js";

const FLAGS = `-O3 --converge --runtime stub --enable simd,threads --importMemory
  --noExportMemory --initialMemory 1 --maximumMemory 65536 --use abort=`.split(/\s+/);
const MEMORY_IMPORT = Buffer.from("\x03env\x06memory\x02", "latin1");

/**
 * The text, and the files that it was made from.
 *
 * @param {string} file
 * @param {{ isChecked: boolean, typesFrom: string }} settings - Whether assertions are on, and the
 * module that declares `Address` and `Binary`.
 */
export async function compileAssembly(file, { isChecked, typesFrom }) {
  // The compiler takes a second to load, which a build from the cache does not spend.
  const { default: asc } = await import("assemblyscript/asc");
  /** @type {string[]} */
  const inputs = [];
  /** @type {Map<string, string | Uint8Array>} */
  const outputs = new Map();
  /** @type {unknown} */
  let program;
  const transform = {
    afterInitialize(/** @type {unknown} */ found) {
      program = found;
    },
  };
  const flags = [...FLAGS, ...(isChecked ? [] : ["--noAssert"])];
  const { error, stderr } = await asc.main([file, "-o", "wasm", "-t", "wat", ...flags], {
    readFile(name, folder) {
      const path = resolve(folder, name);
      if (!existsSync(path)) return null;
      inputs.push(relative(".", path));
      return readFileSync(path, "utf8");
    },
    writeFile: (name, contents) => void outputs.set(name, contents),
    transforms: [/** @type {never} */ (transform)],
  });
  if (error) throw new Error(`${file} does not compile:\n${stderr.toString()}`);
  if (String(outputs.get("wat")).includes("(data ")) {
    throw new Error(`${file} has static data, which would overwrite the shared heap`);
  }
  const binary = Buffer.from(outputs.get("wasm") ?? "");
  const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => name);
  const { types, declarations, bind } = bindingsOf(program, names);
  const used = types.filter(
    (type) => type === "Binary" || new RegExp(`\\b${type}\\b`).test(declarations),
  );
  const text = `import type { ${used.join(", ")} } from "${typesFrom}";
${declarations}export const binary: Binary<Kernels> = {
  base64: "${binary.toString("base64")}",
  memoryFlags: ${binary.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length},
  bind: ${bind},
};\n`;
  return { text, inputs };
}
