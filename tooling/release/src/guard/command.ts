// What scripts can rely on in the `favard` command, as a list of facts that only ever grows.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../workspace";

const FILES = {
  "tall.csv": "1,0\n0,1\n1,1\n",
  "tall-b.csv": "1\n2\n4\n",
  "singular.csv": "1,1\n1,1\n",
  "singular-b.csv": "1\n2\n",
  "two-b.csv": "1,0\n2,1\n3,0\n4,1\n",
};

/** Between them, these calls show every JSON field and exit status. */
const CALLS = [
  "--version",
  "solve gallery:poisson2d:8 --json",
  "solve gallery:poisson2d:8 --method cg --preconditioner ic0 --json",
  "solve gallery:poisson2d:8 --method gmres --preconditioner none --max-iterations 1 --json",
  "solve gallery:poisson2d:8 --method multiShiftGmres --shifts 0,1+2i --json",
  "solve gallery:poisson2d:2 --rhs two-b.csv --rhs-layout dense --out x.npy --plot x.svg --json",
  "solve tall.csv --layout dense --rhs tall-b.csv --json",
  "solve singular.csv --rhs singular-b.csv --json",
  "solve missing.mtx",
  "solve gallery:poisson2d:8 --no-such-flag",
  "compare gallery:poisson2d:8 --json",
  "eigs gallery:poisson2d:8 --count 2 --json",
  "eigs gallery:poisson2d:8 --count 2 --shift 1+2i --json",
  "eigs gallery:poisson2d:30 --count 2 --max-iterations 30 --json",
  "info gallery:poisson2d:8 --json",
  "info tall.csv --layout dense --json",
  "convert singular.csv singular.mtx",
  "gallery poisson2d:3 --out A.petsc",
  "quad jacobi 3 --alpha 0.5 --json",
  "quad hermite 3 --json",
  "quad legendre 0",
];

/** The path and type of each value in `json`. */
function fieldsOf(json: unknown, path = ""): string[] {
  if (Array.isArray(json)) return json.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (json === null) return [];
  if (typeof json !== "object") return [`${path}: ${typeof json}`];
  return Object.entries(json).flatMap(([name, value]) => fieldsOf(value, `${path}.${name}`));
}

/** Each flag and argument in a page of help, and each of its choices. */
function flagsOf(help: string): string[] {
  const items = help.replace(/\n {8,}/g, " ").matchAll(/^ {2}(\S+(?: \S+)*) {2,}(.*)$/gm);
  return Array.from(items).flatMap(([, usage, text]) => {
    const flag = usage.replace(/<.*>/, "VALUE");
    const choices = /choices: (.*?)(?:, default|\))/.exec(text)?.[1].split(", ") ?? [];
    return [flag, ...choices.map((choice) => `${flag} = ${choice}`)];
  });
}

/** The commands, flags, choices, problems, JSON fields and exit statuses of the command `script`. */
export function commandFacts(script = join(ROOT, "apps/cli/dist/index.js")): string[] {
  const cwd = mkdtempSync(join(tmpdir(), "favard-"));
  const run = (call: string): { stdout: string; status: number | null } =>
    spawnSync(process.execPath, [script, ...call.split(" ")], { cwd, encoding: "utf8" });
  try {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
    const commands =
      run("--help")
        .stdout.split("Commands:")[1]
        .match(/^ {2}(?!help)\w+/gm) ?? [];
    const flags = commands.flatMap((command) =>
      flagsOf(run(`help ${command.trim()}`).stdout).map((flag) => `${command.trim()} has ${flag}`),
    );
    const problems = run("gallery").stdout.match(/^[\w-]+/gm) ?? [];
    const outcomes = CALLS.flatMap((call) => {
      const { stdout, status } = run(call);
      const fields = call.endsWith("--json") && stdout ? fieldsOf(JSON.parse(stdout)) : [];
      return [`${call} exits with ${status}`, ...fields.map((field) => `${call} prints ${field}`)];
    });
    return [...new Set([...flags, ...problems.map((name) => `gallery has ${name}`), ...outcomes])];
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
