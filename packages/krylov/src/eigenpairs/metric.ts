import { ArgumentRangeError, type Scalar } from "@favard/kernels";
import { neg } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { signedRoot } from "../basis/orthogonalization/gram-schmidt";
import { lengthOf } from "../basis/small-matrices";

/** What is left of a vector beyond rounding error, if it depends on the others. */
const DEPENDENT = 2 ** -40;
/** A `wᴴ M w` below the square of this, beside `‖M‖ ‖w‖²`, is rounding error. */
const NULL = 2 ** -24;

/** The error for a mass that has shown a vector with `xᴴ M x < 0`, or `≤ 0`. */
export function indefiniteMass(needed: "definite" | "semidefinite"): Error {
  const found = `a vector with xᴴ mass x ${needed === "definite" ? "≤" : "<"} 0`;
  return new ArgumentRangeError("mass", `a positive ${needed} matrix`, found);
}

/** The inner product `xᴴ M y` of a Hermitian semidefinite `M`; without one, `xᴴ y`. */
export class Metric {
  private readonly product: Vec | undefined;

  constructor(
    readonly space: VectorSpace,
    readonly mass?: Apply,
    /** About `‖M‖₂`, if `M` may be singular. */
    private readonly singularNorm = 0,
  ) {
    this.product = mass && space.vector();
  }

  /** `M w`, valid until the next call. */
  imageOf(w: Vec): Vec {
    if (this.product === undefined) return w;
    this.mass?.(w, this.product);
    return this.product;
  }

  /** Removes from `w` its parts along the orthonormal `V`, and returns their sizes. */
  project(V: readonly Vec[], w: Vec): Scalar[] {
    if (V.length === 0) return [];
    const h = this.space.dots(V, this.imageOf(w));
    this.space.accumulate(h.map(neg), V, w);
    return h;
  }

  /** Scales `w` to norm 1, unless that is zero, and returns the norm that it had. */
  normalize(w: Vec): number {
    const { space } = this;
    const norm = this.mass ? signedRoot(space, w, this.imageOf(w)) : space.norm(w);
    const noise = this.singularNorm && NULL * Math.sqrt(this.singularNorm) * space.norm(w);
    if (Math.abs(norm) <= noise && noise < Infinity) return 0;
    if (norm < 0) throw indefiniteMass(this.singularNorm ? "semidefinite" : "definite");
    space.scale(1 / Math.max(norm, 2 ** -1022), w);
    return norm;
  }

  /** Makes `w` orthonormal to `V`, and says whether it was independent of them. */
  orthonormalize(V: readonly Vec[], w: Vec): boolean {
    const removed = lengthOf(this.project(V, w));
    this.project(V, w);
    return !(this.normalize(w) <= DEPENDENT * removed);
  }
}
