import { expect, it } from "vitest";
import { releaseMemory } from "../../src/index";
import { Movable, Resident, runtime, Shelf, withArena } from "../../src/internal-heap";

it("starts a new heap, into which factors and layouts come back", async () => {
  const resident = new Resident((arena) => ({ address: arena.store(Float64Array.of(7)) }));
  const movable = withArena((arena) => {
    const made = Movable.allocate(arena, 2 ** 26);
    const address = made.holdIn(arena);
    arena.heap.f64[address / 8] = 42;
    return made;
  });
  for (let round = 0; round < 3; round++) {
    expect(resident.use(({ address }) => runtime().heap.f64[address / 8])).toBe(7);
    withArena((arena) => {
      const address = movable.holdIn(arena);
      expect(arena.heap.f64[address / 8]).toBe(42);
    });
    await releaseMemory();
    expect(runtime().heap.f64.byteLength).toBeLessThan(2 ** 22);
  }
});

it("brings back a shelf's arrays, whether taken, copied or small", async () => {
  const shelf = new Shelf();
  const lengths = [2 ** 15, 2 ** 15, 3];
  const arrays = withArena((outer) =>
    withArena((inner) =>
      lengths.map((length, k) => {
        const address = (k === 1 ? outer : inner).store(new Float64Array(length).fill(k + 1));
        return shelf.keep(inner, address, 8 * length);
      }),
    ),
  );
  for (let round = 0; round < 2; round++) {
    withArena((arena) => {
      arena.store(new Float64Array(2 ** 15));
      for (const [k, array] of arrays.entries()) {
        const start = array(arena) / 8;
        expect(new Set(arena.heap.f64.slice(start, start + lengths[k]))).toEqual(new Set([k + 1]));
      }
    });
    await releaseMemory();
  }
  const { used } = runtime().heap;
  withArena((arena) => arrays[0](arena));
  shelf.discard();
  expect(runtime().heap.used).toBe(used);
});

it("leaves a heap that is in use, until the work has ended", async () => {
  const { heap } = runtime();
  await withArena((arena) => {
    arena.allocate(8);
    const released = releaseMemory();
    expect(runtime().heap).toBe(heap);
    return released;
  });
  expect(runtime().heap).not.toBe(heap);
});

it("makes no new heap while an old one cannot be freed", async () => {
  const heaps = new Set();
  for (let round = 0; round < 20; round++) {
    withArena((arena) => arena.allocate(2 ** 26));
    heaps.add(runtime().heap);
    releaseMemory();
    if (round >= 10) await undefined;
  }
  expect(heaps.size).toBeLessThanOrEqual(2);
  await releaseMemory();
  expect(heaps.has(runtime().heap)).toBe(false);
});
