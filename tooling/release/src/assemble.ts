// Makes the root package, `favard`, from the built ones: a copy of each under `dist/`, with their
// imports of each other made relative, and an index of all those that run anywhere.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeCommonJs } from "@favard/config/commonjs";
import { publishedPackages, ROOT } from "./workspace";

const output = join(ROOT, "dist");
const packages = publishedPackages();
rmSync(output, { recursive: true, force: true });
for (const { id, folder } of packages) {
  mkdirSync(join(output, id), { recursive: true });
  for (const file of readdirSync(join(folder, "dist")).filter((name) => name !== "cjs")) {
    const text = readFileSync(join(folder, "dist", file), "utf8").replace(
      /(from |import\(|import )(["'])@favard\/(\w+)(?:\/([\w-]+))?\2/g,
      (_, keyword, _quote, other, entry = "index") => `${keyword}"../${other}/${entry}.js"`,
    );
    writeFileSync(join(output, id, file), text);
  }
}
chmodSync(join(output, "cli/index.js"), 0o755);
const index = packages
  .filter(({ id }) => id !== "cli" && id !== "mpi")
  .map(({ id }) => `export * from "./${id}/index.js";\n`);
for (const file of ["index.js", "index.d.ts"]) writeFileSync(join(output, file), index.join(""));
writeCommonJs(output, (file) => !file.startsWith("cli"));
