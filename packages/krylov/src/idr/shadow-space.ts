import type { Vec, VectorSpace } from "@favard/kernels/internal";
import { orthonormalize } from "../basis/gram-schmidt";

/** The `s` orthonormal random vectors against which an IDR method tests its residuals. */
export class ShadowSpace {
  readonly vectors: Vec[];
  private cycle = -1;

  constructor(
    private readonly space: VectorSpace,
    s: number,
    private readonly seed: number,
  ) {
    this.vectors = space.vectors(Math.min(s, space.dimension));
  }

  /** Draws the vectors for a cycle. Each restart gets new ones, in case the last broke down. */
  draw(cycle: number): void {
    // One process may have lost its vectors to eviction, and all must draw together.
    if (cycle === this.cycle && !this.space.distribution) return;
    this.cycle = cycle;
    const { space, vectors, seed } = this;
    for (const [j, p] of vectors.entries())
      space.randomize(p, seed + 0x9e3779b1 * (j + 4096 * cycle));
    orthonormalize(space, vectors);
  }
}
