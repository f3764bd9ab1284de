import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const COMMAND = fileURLToPath(new URL("../dist/index.js", import.meta.url));

/** Runs the built command. */
export function favard(args, input = "") {
  return spawnSync(process.execPath, [COMMAND, ...args], { input, encoding: "utf8" });
}

/** A path in a folder that lasts as long as the current test. */
export function scratchFile(name) {
  const folder = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}
