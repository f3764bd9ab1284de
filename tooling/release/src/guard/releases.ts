import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../workspace";

/** Has a folder for each released commit, with `api/<package>/<entry>.api.md` and `command.txt`. */
export const RELEASED = join(ROOT, "tooling/release/released");

/** The released commits. */
export function releases(): string[] {
  return readdirSync(RELEASED);
}
