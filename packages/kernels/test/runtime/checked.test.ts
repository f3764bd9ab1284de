import { expect, it } from "vitest";
import { IS_CHECKED } from "../../src/generated/build";
import { withArena } from "../../src/runtime/arena";
import { CheckedHeap } from "../../src/runtime/checked-heap";
import { VectorSpace } from "../../src/space/vector-space";

it.each([
  [-1, /wrote before/],
  [100, /wrote past/],
])("notices a write at entry %d of a block of 100", (index, fault) => {
  const heap = new CheckedHeap();
  const [sound, spoilt] = [heap.allocate(800), heap.allocate(800)];
  heap.f64.fill(1, sound.address / 8, sound.address / 8 + 100);
  heap.f64[spoilt.address / 8 + index] = 1;
  heap.free(sound);
  expect(() => heap.free(sound)).toThrow(/freed twice/);
  expect(() => heap.free(spoilt)).toThrow(fault);
});

it("catches a kernel that writes past its vector, in the checked build alone", () => {
  const overrun = () =>
    withArena((arena) => {
      const long = new VectorSpace(arena, 101, "real");
      const [x, short] = [long.vector(), long.withLength(100).vector()];
      long.zero(x);
      long.copy(x, short);
    });
  expect(IS_CHECKED).toBe(Boolean(process.env.FAVARD_CHECKED));
  if (IS_CHECKED) expect(overrun).toThrow(/wrote past a block of 800 bytes/);
  else expect(overrun).not.toThrow();
});
