import { afterEach, expect, it, vi } from "vitest";
import { MemoryError } from "../../src/index";
import { Heap } from "../../src/runtime/heap";
import { coreCount, hostMemory } from "../../src/threads/quota";

afterEach(() => vi.restoreAllMocks());

/** A machine of 64 cores and 256 GiB, with these files and this limit on memory. */
function pretend(files, limit) {
  const modules = {
    "node:os": { availableParallelism: () => 64, totalmem: () => 2 ** 38 },
    "node:process": { constrainedMemory: () => limit },
    "node:fs": {
      readFileSync(path) {
        if (path in files) return files[path];
        throw new Error("ENOENT");
      },
    },
  };
  vi.spyOn(process, "getBuiltinModule").mockImplementation((name) => modules[name]);
}

it.each([
  [64, {}],
  [64, { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "max 100000\n" }],
  [3, { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "250000 100000\n" }],
  [
    1,
    {
      "/proc/self/cgroup": "0::/jobs/7\n",
      "/sys/fs/cgroup/jobs/cpu.max": "50000 100000\n",
      "/sys/fs/cgroup/jobs/7/cpu.max": "max 100000\n",
    },
  ],
  ...[
    [4, "400000"],
    [64, "-1"],
  ].map(([cores, quota]) => [
    cores,
    {
      "/proc/self/cgroup": "3:cpuset:/\n2:cpu,cpuacct:/docker/1f\n",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": `${quota}\n`,
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    },
  ]),
])("counts %d cores under a container's quota", (cores, files) => {
  pretend(files);
  expect(coreCount()).toBe(cores);
});

it.each([
  [2 ** 29, 2 ** 29],
  [0, 2 ** 38],
  [undefined, 2 ** 38],
  [2 ** 64, 2 ** 38],
])("takes a limit of %d on memory for %d", (limit, bytes) => {
  pretend({}, limit);
  expect(hostMemory()).toBe(bytes);
});

it("allows no more than the device grants", () => {
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function grant(wanted) {
    if (wanted.maximum > 2 ** 12) throw new RangeError("could not allocate memory");
    return new Memory(wanted);
  });
  const heap = new Heap();
  expect(heap.allowance()).toBeLessThan(2 ** 28);
  heap.free(heap.allocate(heap.available()));
  expect(() => heap.allocate(2 ** 28)).toThrow(MemoryError);
  expect(() => heap.allocate(2 ** 28)).toThrow("at most 0.25 GiB");
});
