import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatPetsc } from "@favard/io";
import { SparseMatrix } from "@favard/kernels";
import ts from "typescript";
import { expect } from "vitest";
import { choose, copied, numberOf, rowsOf, settled, upload } from "./actions";
import { browserSuite, it, open } from "./browser";

// Inside this package, so that the programs find the built ones.
const folder = fileURLToPath(new URL("../.cache/copied", import.meta.url));

const square = SparseMatrix.fromDense([
  [4, 1, 0],
  [2, 5, 1],
  [0, 3, 6],
]);
const FILES = {
  "system.petsc": Buffer.concat([formatPetsc(square), formatPetsc([1, 2, 3])]),
  "tall.csv": "1,0\n1,1\n1,2\n1,3\n",
  "b.txt": "1\n3\n2\n5\n",
};

/** Type-checks the programs, and writes them as JavaScript. */
function compile(names) {
  const program = ts.createProgram(
    names.map((name) => join(folder, `${name}.mts`)),
    {
      strict: true,
      skipLibCheck: true,
      types: [],
      lib: ["lib.es2023.d.ts", "lib.webworker.d.ts"],
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
    },
  );
  program.emit();
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
}

browserSuite("the copied TypeScript", () => {
  it("type-checks, and in Node takes the steps that the page took", async () => {
    mkdirSync(folder, { recursive: true });
    for (const [name, contents] of Object.entries(FILES))
      writeFileSync(join(folder, name), contents);
    const page = await open("#solve?size=24&wavenumber=12");
    const tables = {};
    async function keep(name) {
      await settled(page);
      writeFileSync(join(folder, `${name}.mts`), await copied(page, "Copy code"));
      tables[name] = await rowsOf(page, "Runs");
    }
    await keep("race");
    await upload(page, "Your own matrix", "system.petsc", FILES["system.petsc"]);
    await keep("own-right-hand-side");
    await upload(page, "Your own matrix", "tall.csv", FILES["tall.csv"]);
    await choose(page, "Right-hand side", "file");
    await upload(page, "File of b", "b.txt", FILES["b.txt"]);
    await keep("least-squares");

    expect(compile(Object.keys(tables))).toEqual([]);
    for (const [name, rows] of Object.entries(tables)) {
      const { stdout, stderr } = spawnSync(process.execPath, [`${name}.mjs`], {
        cwd: folder,
        encoding: "utf8",
        env: { ...process.env, FORCE_COLOR: "0" },
      });
      const printed = stdout
        .trim()
        .split("\n")
        .map((line) => line.split(" ").slice(-3));
      expect(
        printed.map(([status, steps, residual]) => [status, +steps, +(+residual).toPrecision(2)]),
        stderr,
      ).toEqual(
        rows.map(([, , steps, , residual]) => ["converged", numberOf(steps), numberOf(residual)]),
      );
    }
  });
});
