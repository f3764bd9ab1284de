import { ArgumentRangeError, type Vector } from "@favard/kernels";
import { dataIn } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";

/** A power of two near `value`. Scaling by it is exact. */
export function powerOfTwoNear(value: number): number {
  return 2 ** Math.max(-1022, Math.min(1022, Math.round(Math.log2(value))));
}

/** Copies the argument `name` into `target`, and returns its norm. */
export function load(name: string, space: VectorSpace, vector: Vector, target: Vec): number {
  space.view(target).set(dataIn(vector, space.field));
  const norm = space.norm(target);
  if (norm === Infinity) throw new ArgumentRangeError(name, "a finite 2-norm", "an overflow");
  return norm;
}
