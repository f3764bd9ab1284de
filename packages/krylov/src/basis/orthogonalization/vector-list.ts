import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";

/** A basis up to this size is allocated at once. A longer one may well never be filled. */
const RESERVED = 128;

/**
 * The last `capacity` vectors of a sequence; each further one takes the place of the oldest. They
 * are allocated once, and then reused.
 */
export class VectorList {
  private readonly vectors: Vec[];

  constructor(
    private readonly space: VectorSpace,
    private readonly capacity: number,
  ) {
    this.vectors = space.vectors(capacity <= RESERVED ? capacity : 0);
  }

  /** Vector `j` of the sequence. */
  at(j: number): Vec {
    const slot = j % this.capacity;
    while (this.vectors.length <= slot) this.vectors.push(this.space.vector());
    return this.vectors[slot];
  }

  /** Vectors `start` to `end − 1`, of those that exist. */
  slice(start: number, end: number): Vec[] {
    const part: Vec[] = [];
    for (let j = Math.max(start, 0); j < end; j++) part.push(this.at(j));
    return part;
  }
}
