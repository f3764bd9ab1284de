// How much of the machine this process may use, which in a container is less than it sees.
import { nodeBuiltin } from "./host";

/** A host that does not tell its memory is taken to have this much. */
const UNKNOWN_MEMORY = 2 ** 32;

/** Deno would stop to ask its user for permission. */
function mayLook(): boolean {
  return !("Deno" in globalThis);
}

function read(path: string): string {
  if (!mayLook()) return "";
  try {
    return nodeBuiltin("node:fs")?.readFileSync(path, "utf8") ?? "";
  } catch {
    return "";
  }
}

/** The cores' worth of time that Linux grants this process's control group and those above it, in either version. */
function coreQuota(): number {
  let least = Infinity;
  for (const [, controllers, path] of read("/proc/self/cgroup").matchAll(
    /^\d+:(|(?:.*,)?cpu(?:,.*)?):\/(.*)/gm,
  )) {
    const names = path.split("/").filter(Boolean);
    for (let depth = 0; depth <= names.length; depth++) {
      const file = (name: string): string =>
        read(
          ["/sys/fs/cgroup", controllers, ...names.slice(0, depth), name].filter(Boolean).join("/"),
        );
      const [quota, period] = controllers
        ? [file("cpu.cfs_quota_us"), file("cpu.cfs_period_us")]
        : file("cpu.max").split(" ");
      if (Number(quota) > 0) least = Math.min(least, Number(quota) / Number(period) || Infinity);
    }
  }
  return least;
}

/** The cores that this process may use. */
export function coreCount(): number {
  const seen =
    nodeBuiltin("node:os")?.availableParallelism() ??
    globalThis.navigator?.hardwareConcurrency ??
    1;
  return Math.min(seen, Math.ceil(coreQuota()));
}

/** The bytes of memory that this process may use. */
export function hostMemory(): number {
  if (!mayLook()) return UNKNOWN_MEMORY;
  const { deviceMemory = 0 } = (globalThis.navigator ?? {}) as { deviceMemory?: number };
  const seen = nodeBuiltin("node:os")?.totalmem() ?? (deviceMemory * 2 ** 30 || UNKNOWN_MEMORY);
  return Math.min(seen, nodeBuiltin("node:process")?.constrainedMemory?.() || Infinity);
}
