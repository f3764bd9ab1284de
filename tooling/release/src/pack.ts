import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { publishedPackages, ROOT } from "./workspace";

/** Packs each built package into `folder`, as `<its folder's name>.tgz`. */
export function packAll(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const { id, folder: cwd } of publishedPackages()) {
    execFileSync(
      join(ROOT, "node_modules/.bin/pnpm"),
      ["pack", "--out", join(folder, `${id}.tgz`)],
      { cwd },
    );
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  packAll(join(ROOT, "tarballs"));
  console.log("The tarballs are in tarballs/");
}
