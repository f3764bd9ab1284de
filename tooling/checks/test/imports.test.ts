import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { findImportFaults } from "../src/imports";

it("finds every import in the direction of the design", () => {
  expect(findImportFaults(fileURLToPath(new URL("../../../packages", import.meta.url)))).toEqual(
    [],
  );
});

it.each([
  ['import { cg } from "@favard/krylov";', /against the direction/],
  ['export type { X } from "@favard/io";', /against the direction/],
  ['await import("@favard/kernels/dist/index.js");', /not an entry point/],
  ['import "../../kernels/src/index";', /outside its package/],
])("refuses %s", (line, fault) => {
  const root = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, "gallery/src"), { recursive: true });
  writeFileSync(join(root, "gallery/package.json"), '{"dependencies":{"@favard/kernels":"*"}}');
  writeFileSync(join(root, "gallery/src/index.ts"), line);
  expect(findImportFaults(root)).toEqual([expect.stringMatching(fault)]);
});
