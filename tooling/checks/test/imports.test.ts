import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

it("finds no plumbing imported by an app", () => {
  const apps = fileURLToPath(new URL("../../../apps", import.meta.url));
  const files = readdirSync(apps).flatMap((app) =>
    readdirSync(join(apps, app, "src"), { recursive: true }).map((path) =>
      join(apps, app, "src", path),
    ),
  );
  const isPlumbed = (file) => /@favard\/\w+\/internal/.test(readFileSync(file, "utf8"));
  expect(files.filter((file) => /\.tsx?$/.test(file) && isPlumbed(file))).toEqual([]);
});

it.each([
  ['import { abs } from "@favard/kernels/internal-data";', /not pinned/],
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
