import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, it } from "vitest";

/** A path in the folder of test data, which `FAVARD_DATA` names; by default `../shared`. */
export function sharedPath(...parts: string[]): string {
  const root = fileURLToPath(new URL("../../..", import.meta.url));
  return join(resolve(root, process.env.FAVARD_DATA ?? "../shared"), ...parts);
}

/** Whether `command` can be run, and succeeds with these arguments. */
export function hasProgram(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** A suite that is skipped if `what` is absent, unless `FAVARD_REQUIRE_ALL` makes that a failure. */
export function suiteNeeding(
  what: string,
  isPresent: boolean,
  name: string,
  suite: () => void,
): void {
  if (isPresent) {
    describe(name, suite);
    return;
  }
  it(`${name} (needs ${what})`, (context) => {
    context.skip(!process.env.FAVARD_REQUIRE_ALL);
    throw new Error(`FAVARD_REQUIRE_ALL is set, but this machine lacks ${what}`);
  });
}

/** A suite that reads the folder of test data. */
export function sharedSuite(name: string, suite: () => void): void {
  suiteNeeding("the data folder, FAVARD_DATA", existsSync(sharedPath("matrices")), name, suite);
}

/** A Python that can import `module`: that which `FAVARD_PYTHON` names, or else a usual one. */
export function pythonWith(module: string): string | undefined {
  const candidates = process.env.FAVARD_PYTHON
    ? [process.env.FAVARD_PYTHON]
    : ["python3", "/usr/bin/python3"];
  return candidates.find((python) => hasProgram(python, "-c", `import ${module}`));
}
