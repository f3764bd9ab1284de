import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Runs the module `source` in a fresh Node, and returns the number that it printed last. */
export function runIsolated(source: string): number {
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", source], { cwd });
  return Number(String(output).trim().split("\n").at(-1));
}

/** Runs the module `source` in a fresh Node, and returns the most bytes that it held in memory. */
export function peakMemory(source: string): number {
  // The kernel's own figure: `maxRSS` would start from that of the parent process.
  const report = `process.getBuiltinModule("node:fs").readFileSync("/proc/self/status", "utf8")`;
  return 1024 * runIsolated(`${source}\nconsole.log(/VmHWM:\\s*(\\d+)/.exec(${report})[1]);`);
}
