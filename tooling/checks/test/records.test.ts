import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it, onTestFinished } from "vitest";

const kernels = fileURLToPath(new URL("../../../packages/kernels/src", import.meta.url));

/** The type errors of a call of a real kernel with this job. */
function errorsOf(job) {
  const folder = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "call.ts");
  writeFileSync(
    file,
    `import { binary } from "${kernels}/generated/core";
    import type { Address } from "${kernels}/runtime/record";
    import { kernelsOf, runtime } from "${kernels}/runtime/runtime";
    declare const x: Address, y: Address, table: Address, count: number, cols: number;
    runtime().batch.add(kernelsOf(binary).diagonalsReal, ${job}, 10, 10);`,
  );
  const program = ts.createProgram([file], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
  });
  return program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "))
    .join();
}

it("takes the fields of a record in any order", () => {
  expect(errorsOf("{ cols, count, table, y, x }")).toBe("");
});

it.each([
  ["an address swapped with a count", "{ x, y, table: count, count: table, cols }", /Address/],
  ["arithmetic on an address", "{ x: x + 8, y, table, count, cols }", /Address/],
  ["a missing field", "{ x, y, table, count }", /'cols' is missing/],
  ["an unknown field", "{ x, y, table, count, cols, rows: cols }", /'rows' does not exist/],
])("refuses %s", (_, job, error) => {
  expect(errorsOf(job)).toMatch(error);
});
