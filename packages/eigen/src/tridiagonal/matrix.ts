import { checkLength } from "@favard/kernels/internal-checks";
import { copyOfReal } from "../checks";
import { scaleToUnit } from "../scaling";

/** A symmetric tridiagonal matrix divided by `scale`, so that its largest entry is near 1. */
export interface Tridiagonal {
  readonly d: Float64Array;
  readonly e: Float64Array;
  readonly scale: number;
}

/** Checks, copies and scales the arguments of a public function. */
export function asTridiagonal(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
): Tridiagonal {
  const d = copyOfReal("diagonal", diagonal);
  const e = copyOfReal("offDiagonal", offDiagonal);
  checkLength("offDiagonal", e.length, Math.max(0, d.length - 1), "one less than the diagonal");
  return { d, e, scale: scaleToUnit(d, e) };
}
