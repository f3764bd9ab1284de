// A launcher may bind each process to a core, to a socket or to nothing. Processes that may run on the
// same cores share them out.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { hostname } from "node:os";

/** The cores on which this process may run, as the system lists them; nothing where it does not say. */
function allowedCores(): string {
  try {
    return /^Cpus_allowed_list:.*$/m.exec(readFileSync("/proc/self/status", "utf8"))?.[0] ?? "";
  } catch {
    return "";
  }
}

/** A number that is the same for the processes of one machine that may run on the same cores. */
export function placeOfProcess(): number {
  return createHash("sha256").update(`${hostname()} ${allowedCores()}`).digest().readUIntBE(0, 6);
}

/** The threads of process `rank`, which may run on `cores` cores, given the `places` of all. */
export function shareOfCores(cores: number, places: Float64Array, rank: number): number {
  const rivals = places.filter((place) => place === places[rank]).length;
  return Math.floor(cores / rivals);
}
