import { seededRandom } from "@favard/testing";
import { expect, it } from "vitest";
import { MemoryError } from "../../src/index";
import { Resident, runtime, withArena } from "../../src/internal-heap";
import { VectorSpace } from "../../src/internal-spaces";

it("never hands out overlapping blocks, and gets all of them back", () => {
  const { heap } = runtime();
  const random = seededRandom(1);
  const used = heap.used;
  const blocks = [];
  for (let step = 0; step < 2000; step++) {
    if (random() < 0.55) blocks.push(heap.allocate(Math.floor(random() * 5000)));
    else if (blocks.length > 0) heap.free(blocks.splice(random() * blocks.length, 1)[0]);
  }
  blocks.sort((a, b) => a.address - b.address);
  expect(
    blocks.slice(1).every((block, k) => block.address >= blocks[k].address + blocks[k].bytes),
  ).toBe(true);
  for (const block of blocks) heap.free(block);
  expect(heap.used).toBe(used);
});

it("computes above 2 GiB, and refuses to go above 4", () => {
  withArena((arena) => {
    arena.allocate(3 * 2 ** 30);
    const space = new VectorSpace(arena, 100_000, "real");
    const [x, y] = space.vectors(2);
    space.view(x).fill(2);
    space.scale(3, x, y);
    expect([y > 2 ** 31, space.dot(x, y)]).toEqual([true, 1_200_000]);
    expect(() => arena.allocate(2 ** 30)).toThrow(MemoryError);
  });
});

it("evicts idle layouts, and builds them again on use", () => {
  let builds = 0;
  const build = (arena) => ({ build: ++builds, address: arena.allocate(2 ** 24) });
  const residents = Array.from({ length: 300 }, () => new Resident(build));
  for (const resident of residents) resident.use(() => {});
  expect(runtime().heap.used).toBeLessThan(2 ** 27);
  expect([299, 0].map((k) => residents[k].use((value) => value.build))).toEqual([300, 301]);
});
