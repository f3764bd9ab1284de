import type { DenseMatrix } from "@favard/kernels";
import { promote } from "@favard/kernels/internal-data";
import { kernelsOf, withArena } from "@favard/kernels/internal-heap";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { binary } from "../../generated/blocks";

/** Doubles of each vector that the kernel takes at a time. */
const TILE = 64;

/**
 * `Y ← V C`, in one pass over memory. `Y` may share vectors with `V`, and by default is its first
 * ones, so a basis changes in place. `V` is not empty.
 */
export function recombine(
  space: VectorSpace,
  V: readonly Vec[],
  C: DenseMatrix,
  Y: readonly Vec[] = V.slice(0, C.cols),
): void {
  const { batch, field, length, doubles } = space;
  const width = field === "complex" ? 2 : 1;
  batch.finish();
  withArena((arena) => {
    const weights = arena.store(promote(C.data, C.field, field));
    const job = { shift: 2 + width, inputs: V.length, outputs: Y.length, weights };
    const [work, scratch] = [doubles * V.length * Y.length, TILE * (width * V.length + 2)];
    batch.add(kernelsOf(binary).recombine, job, length, work, scratch, 4 * (V.length + Y.length));
    batch.list([...V, ...Y]);
  });
}
