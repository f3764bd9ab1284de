#!/usr/bin/env node
// Turns a package's `assembly/*.ts` (AssemblyScript) and `src/**/*.worker.ts` into modules under
// `src/generated/`, so that the bundle needs no file look-ups.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { compileAssembly } from "../src/assembly.js";

const OUTPUT = "src/generated";
const isChecked = Boolean(process.env.FAVARD_CHECKED);
const CACHE = `node_modules/.cache/favard-embed/${isChecked ? "checked" : "release"}`;
const TOOLS = [
  "src/assembly.js",
  "src/bindings.js",
  "node_modules/assemblyscript/package.json",
].map((name) => fileURLToPath(new URL(`../${name}`, import.meta.url)));
const isKernels = existsSync("src/runtime/record.ts");

/** @param {readonly string[]} files */
function hashOf(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(existsSync(file) ? readFileSync(file) : "");
  return hash.digest("hex");
}

/** Compiles `file`, unless none of its inputs has changed. @param {string} file */
async function embedAssembly(file) {
  const cache = `${CACHE}/${basename(file)}.json`;
  let made = existsSync(cache) ? JSON.parse(readFileSync(cache, "utf8")) : undefined;
  if (!made || made.hash !== hashOf([...made.inputs, ...TOOLS])) {
    const typesFrom = isKernels ? "../runtime/record" : "@favard/kernels/internal-heap";
    made = await compileAssembly(file, { isChecked, typesFrom });
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(cache, JSON.stringify({ ...made, hash: hashOf([...made.inputs, ...TOOLS]) }));
  }
  writeFileSync(`${OUTPUT}/${basename(file)}`, made.text);
}

/** @param {string} file */
function embedWorker(file) {
  const [{ text }] = buildSync({
    entryPoints: [file],
    bundle: true,
    minify: true,
    write: false,
    logLevel: "error",
  }).outputFiles;
  writeFileSync(
    `${OUTPUT}/${basename(file)}`,
    `export const source: string = ${JSON.stringify(text)};
export const gzipped: string = "${gzipSync(text).toString("base64")}";\n`,
  );
}

// Given the names of files in `assembly/`, it compiles only those.
const chosen = process.argv.slice(2);
if (chosen.length === 0) rmSync(OUTPUT, { recursive: true, force: true });
mkdirSync(OUTPUT, { recursive: true });
if (isKernels) writeFileSync(`${OUTPUT}/build.ts`, `export const IS_CHECKED = ${isChecked};\n`);
for (const name of existsSync("assembly") ? readdirSync("assembly") : []) {
  if (chosen.length === 0 ? name.endsWith(".ts") : chosen.includes(name))
    await embedAssembly(`assembly/${name}`);
}
for (const name of readdirSync("src", { recursive: true, encoding: "utf8" })) {
  if (name.endsWith(".worker.ts") && !name.startsWith("generated")) embedWorker(`src/${name}`);
}
