// Runs the suites named on the command line, or all of them. A suite is a file in `suites/` that
// exports `run`.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { DEBIAN_PACKAGES } from "./peers";

const suites = readdirSync(new URL("suites", import.meta.url)).map((file) =>
  file.replace(/\.ts$/, ""),
);
const wanted = process.argv.slice(2);
if (wanted.some((name) => !suites.includes(name))) {
  console.error(`Usage: npm run bench -- [${suites.join("] [")}]`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}; Node ${process.versions.node}`);
console.log(`The peers need Debian's ${DEBIAN_PACKAGES.join(" ")}`);
for (const name of wanted.length > 0 ? wanted : suites) {
  const suite: { run(): Promise<void> | void } = await import(`./suites/${name}.ts`);
  await suite.run();
}
