// One application on the packed packages, in each place where TypeScript runs.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify, stripVTControlCharacters } from "node:util";
import { hasProgram, suiteNeeding } from "@favard/testing";
import { buildSync } from "esbuild";
import { build, createLogger } from "vite";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packAll } from "../../src/pack";
import { publishedPackages } from "../../src/workspace";
import { BROWSERS, visit } from "./browsers";

/** They are large, so they are installed here and not with the workspace. */
const HOSTS = { jest: "29.7.0", webpack: "5.114.1", bun: "1.5.0", deno: "2.9.6" };
const USED = ["kernels", "direct", "io", "solve"];
const ALL_WELL = { solve: true, files: true, release: true, async: true, abort: true };

const folder = mkdtempSync(join(tmpdir(), "favard-"));
const { NODE_PATH, NODE_ENV, npm_config_user_agent, ...inherited } = process.env;
const env = { ...inherited, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
const write = (name, contents) => writeFileSync(join(folder, name), contents);
const bin = (name) => join(folder, "node_modules/.bin", name);

function run(command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd: folder,
    env,
    encoding: "utf8",
    timeout: 100_000,
  });
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

const IMPORTS = `${USED.map((id) => `import * as ${id} from "@favard/${id}";`).join("\n")}
  import application from "./application.cjs";
  const report = application({
    kernels: { SparseBuilder: kernels.SparseBuilder, SparseMatrix: kernels.SparseMatrix, releaseMemory: kernels.releaseMemory },
    direct: { factorize: direct.factorize },
    io: { formatMatlab: io.formatMatlab, formatMatrixMarket: io.formatMatrixMarket, parseMatrix: io.parseMatrix },
    solve: { solve: solve.solve, solveAsync: solve.solveAsync },
  });`;
const REQUIRES = `const report = require("./application.cjs")({ ${USED.map((id) => `${id}: require("@favard/${id}")`)} });`;
const PRINT = "report.then((outcome) => console.log(JSON.stringify(outcome)));";

beforeAll(() => {
  packAll(join(folder, "tarballs"));
  const libraries = publishedPackages().filter(({ id }) => !["cli", "mpi"].includes(id));
  const tarballs = libraries.map(({ id }) => [
    `@favard/${id}`,
    `file:${join(folder, "tarballs", `${id}.tgz`)}`,
  ]);
  write(
    "package.json",
    JSON.stringify({ private: true, dependencies: { ...Object.fromEntries(tarballs), ...HOSTS } }),
  );
  execFileSync("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline"], {
    cwd: folder,
    env,
    stdio: "pipe",
  });
  copyFileSync(new URL("application.cjs", import.meta.url), join(folder, "application.cjs"));
  write("imports.mjs", IMPORTS + PRINT);
  write("requires.cjs", REQUIRES + PRINT);
}, 600_000);
afterAll(() => rmSync(folder, { recursive: true, maxRetries: 5 }));

it.each([
  ["Node", "imports.mjs", process.execPath],
  ["Node", "requires.cjs", process.execPath],
  ["Bun", "imports.mjs", bin("bun")],
  ["Bun", "requires.cjs", bin("bun")],
  ["Deno", "imports.mjs", bin("deno"), "run", "--allow-read"],
])("runs in %s from %s, and then ends", (_, file, ...command) => {
  const { stdout, stderr } = run(...command, file);
  expect([JSON.parse(stdout), stderr]).toEqual([ALL_WELL, ""]);
});

it("runs in Jest with no configuration, where all entry points share one heap", () => {
  write(
    "application.test.js",
    `test("the application", async () => {
      ${REQUIRES}
      expect(await report).toEqual(${JSON.stringify(ALL_WELL)});
      const { runtime } = require("@favard/kernels/internal-heap");
      const before = runtime();
      await require("@favard/kernels").releaseMemory();
      expect(runtime() === before).toBe(false);
    }, 100000);`,
  );
  expect(run(bin("jest")).stderr).toContain("1 passed");
});

it("gives import and require the same copy in Node", () => {
  const program = `import("@favard/kernels").then((m) => console.log(m.SparseMatrix === require("@favard/kernels").SparseMatrix))`;
  expect(run(process.execPath, "-e", program).stdout.trim()).toBe("true");
});

it("gives the memory of a large solve back to the system", () => {
  write(
    "memory.mjs",
    `import { poisson } from "@favard/gallery";
    import { releaseMemory } from "@favard/kernels";
    import { gmres } from "@favard/krylov";
    const A = poisson([60, 60, 60]);
    gmres(A, A.rowSums().map((_, i) => Math.sin(i * i)), { restart: 200, maxIterations: 200, rtol: 0 });
    const before = process.memoryUsage.rss();
    await releaseMemory();
    const freed = () => before - process.memoryUsage.rss();
    for (let k = 0; k < 100 && freed() < 3e8; k++) await new Promise((resolve) => setTimeout(resolve, 50));
    console.log(freed());`,
  );
  // The basis alone takes 200 vectors of 216,000 doubles.
  expect(Number(run(process.execPath, "memory.mjs").stdout)).toBeGreaterThan(3e8);
});

describe("in a page", () => {
  const page = (script) =>
    `<!doctype html><meta charset="utf-8"><script type="module" src="${script}"></script>`;
  const warnings = {};

  beforeAll(async () => {
    write(
      "page.js",
      `${IMPORTS}
      report
        .then((outcome) => fetch("/report", { method: "POST", body: JSON.stringify(outcome) }))
        .then((response) => response.text())
        .then((next) => location.assign(next));`.replace("application.cjs", "application.mjs"),
    );
    const source = readFileSync(join(folder, "application.cjs"), "utf8");
    write("application.mjs", source.replace("module.exports =", "export default"));
    write("index.html", page("./page.js"));
    warnings.vite = [];
    // Vite colours its messages in a terminal and under CI.
    const note = (message) => warnings.vite.push(stripVTControlCharacters(message));
    const customLogger = { ...createLogger("silent"), warn: note, warnOnce: note };
    await build({ root: folder, configFile: false, customLogger, build: { outDir: "vite" } });
    const webpack = promisify(createRequire(join(folder, "package.json"))("webpack"));
    const output = { path: join(folder, "webpack") };
    const { compilation } = await webpack({
      mode: "production",
      context: folder,
      entry: "./page.js",
      output,
    });
    warnings.webpack = [...compilation.errors, ...compilation.warnings].map(({ name }) => name);
    const outfile = join(folder, "esbuild/main.js");
    warnings.esbuild = buildSync({
      entryPoints: [join(folder, "page.js")],
      bundle: true,
      outfile,
    }).warnings;
    for (const name of ["webpack", "esbuild"])
      write(`${name}/index.html`, page("/main.js").replace('type="module" ', ""));
  });

  it("is built by Vite, webpack and esbuild, with no warning but the hint on size", () => {
    // `solve` alone is larger than the 244 KiB from which webpack gives that hint.
    const hint = /^\s*\(!\) Some chunks are larger|OverSizeLimitWarning$|^NoAsyncChunksWarning$/;
    expect(
      Object.values(warnings)
        .flat()
        .filter((warning) => !hint.test(warning)),
    ).toEqual([]);
  });

  const policy = (text) => ({ "Content-Security-Policy": `default-src 'self'; ${text}` });
  const [WASM, BLOB] = ["script-src 'wasm-unsafe-eval'", "worker-src blob:"];
  const ISOLATED = {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Embedder-Policy": "require-corp",
  };
  const noWasm = { solve: WASM, files: WASM, release: WASM };
  const visits = [
    ["vite", {}, ALL_WELL],
    ["webpack", {}, ALL_WELL],
    ["esbuild", {}, ALL_WELL],
    ["vite", { ...ISOLATED, ...policy(`${WASM} 'self'; ${BLOB}`) }, ALL_WELL],
    ["vite", policy(""), { ...noWasm, async: BLOB, abort: BLOB }],
    ["vite", policy(BLOB), { ...noWasm, async: WASM, abort: WASM }],
    ["vite", policy(`${WASM} 'self'`), { ...ALL_WELL, async: BLOB, abort: BLOB }],
  ];
  for (const browser of BROWSERS) {
    const { name, setting, program } = browser;
    suiteNeeding(`${name}, ${setting}`, hasProgram(program, "--version"), name, () => {
      it("runs each build, and names the directive that a policy lacks", {
        timeout: 300_000,
      }, async () => {
        const pages = visits.map(([bundler, headers]) => ({
          folder: join(folder, bundler),
          headers,
        }));
        expect(await visit(browser, pages, folder)).toEqual(visits.map(([, , outcome]) => outcome));
      });
    });
  }
});
