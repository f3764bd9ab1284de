import { DenseMatrix } from "@favard/kernels";
import {
  checkChoice,
  checkDense,
  checkInteger,
  checkLength,
  checkPositiveInteger,
  type OptionChecks,
} from "@favard/kernels/internal-checks";
import { dataIn } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { checkSeed } from "../../driver/options";
import { orthonormalize } from "../orthogonalization/gram-schmidt";

/** The options that choose the shadow space of an IDR method. */
export interface ShadowOptions {
  /** The dimension of the shadow space. Larger takes fewer steps and more memory. Default 4. */
  readonly s?: number;
  /** Chooses the random shadow space. Default 0. */
  readonly seed?: number;
  /**
   * Random `"real"` vectors, the default; random `"complex"` ones, which help on nearly
   * skew-symmetric matrices and leave a real problem's `x` real; or the columns of a matrix, in
   * place of `s` and `seed`.
   */
  readonly shadow?: "real" | "complex" | DenseMatrix;
}

/** Checks for `ShadowOptions`. */
export function shadowChecks(): OptionChecks<ShadowOptions> {
  function shadow(name: string, value: unknown): void {
    if (typeof value === "string") checkChoice(name, value, ["real", "complex"]);
    else {
      checkDense(name, value);
      checkInteger(`${name}.cols`, value.cols, 1);
    }
  }
  return { s: checkPositiveInteger, seed: checkSeed, shadow };
}

/** `"workspace"` if the shadow vectors are complex, and so the method's other vectors too. */
export function complexIfShadowIs({ shadow }: ShadowOptions): "workspace" | undefined {
  return (typeof shadow === "object" ? shadow.field : shadow) === "complex"
    ? "workspace"
    : undefined;
}

/** The orthonormal vectors against which an IDR method tests its residuals. */
export class ShadowSpace {
  readonly vectors: Vec[];
  private cycle = -1;

  constructor(
    private readonly space: VectorSpace,
    private readonly options: ShadowOptions,
  ) {
    const { s = 4, shadow } = options;
    const isGiven = DenseMatrix.isDense(shadow);
    if (isGiven) checkLength("shadow", shadow.rows, space.length, "the rows of A");
    this.vectors = space.vectors(Math.min(isGiven ? shadow.cols : s, space.dimension));
  }

  /** Draws the vectors for a cycle. Each restart gets new ones, in case the last broke down. */
  draw(cycle: number): void {
    const { space, vectors, options } = this;
    // One process may have lost its vectors to eviction, and all must draw together.
    if (cycle === this.cycle && !space.distribution) return;
    this.cycle = cycle;
    const { seed = 0, shadow } = options;
    for (const [j, p] of vectors.entries()) {
      if (cycle === 0 && DenseMatrix.isDense(shadow))
        space.view(p).set(dataIn(shadow.column(j), space.field));
      else space.randomize(p, seed + 0x9e3779b1 * (j + 4096 * cycle), shadow === "complex");
    }
    orthonormalize(space, vectors);
  }
}
