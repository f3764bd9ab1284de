import type { Vec, VectorSpace } from "@favard/kernels/internal";

/** A basis up to this size is allocated at once. A longer one may well never be filled. */
const RESERVED = 128;

/** The vectors of a basis that may grow long. They are allocated once, and then reused. */
export class VectorList {
  private readonly vectors: Vec[];

  constructor(
    private readonly space: VectorSpace,
    capacity: number,
  ) {
    this.vectors = space.vectors(capacity <= RESERVED ? capacity : 0);
  }

  /** Vector `j`. */
  at(j: number): Vec {
    while (this.vectors.length <= j) this.vectors.push(this.space.vector());
    return this.vectors[j];
  }

  /** Vectors `start` to `end − 1`. */
  slice(start: number, end: number): Vec[] {
    if (end > 0) this.at(end - 1);
    return this.vectors.slice(start, end);
  }
}
