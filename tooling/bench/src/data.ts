import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of real matrices, under that which `FAVARD_DATA` names; `undefined` if it is absent. */
export function matrixFolder(): string | undefined {
  const root = fileURLToPath(new URL("../../..", import.meta.url));
  const folder = join(resolve(root, process.env.FAVARD_DATA ?? "../shared"), "matrices");
  if (existsSync(folder)) return folder;
  console.log("No real matrices: set FAVARD_DATA to the data folder");
  return undefined;
}
