import type { Field, Operator } from "@favard/kernels";
import { abs, sub } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { layOut, rangeOf } from "@favard/kernels/internal-spaces";

/** The products that `actsHermitian` takes. */
export const PROBES = 2;

/** Whether `yᴴ (A x) = (A y)ᴴ x` for random `x` and `y`, which all but proves `A` Hermitian. */
export function actsHermitian(name: string, A: Operator, field: Field): boolean {
  return withArena((arena) => {
    const space = rangeOf(A, field, arena);
    const multiply = layOut(name, A, space);
    const [x, y, Ax, Ay] = space.vectors(4);
    space.randomize(x, 1, true);
    space.randomize(y, 2, true);
    multiply(x, Ax);
    multiply(y, Ay);
    return abs(sub(space.dot(y, Ax), space.dot(Ay, x))) <= 1e-9 * space.norm(Ax);
  });
}
