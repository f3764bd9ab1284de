// Records the built packages as a release that later changes must not break, under the name of HEAD.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { commandFacts } from "./guard/command";
import { RELEASED } from "./guard/releases";
import { publishedPackages, ROOT } from "./workspace";

const commit = execFileSync("git", ["rev-parse", "HEAD"], { cwd: ROOT, encoding: "utf8" });
const release = join(RELEASED, commit.slice(0, 7));
for (const { id, folder } of publishedPackages()) {
  const reports = join(folder, "api");
  if (existsSync(reports)) cpSync(reports, join(release, "api", id), { recursive: true });
}
writeFileSync(join(release, "command.txt"), `${commandFacts().join("\n")}\n`);
