import type { Scalar } from "@favard/kernels";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { backSubstitute, type Columns } from "../small-matrices";
import { orthonormalizeAgainst } from "./gram-schmidt";

/** An orthonormal basis of the span of some vectors, which may be dependent. */
export interface Span {
  readonly Q: readonly Vec[];
  /** The coordinates of each vector in `Q`. */
  readonly R: Columns;
  /** The vectors that added a column to `Q`. */
  readonly independent: readonly number[];
}

/** The span of `vectors`, held in `storage`, which may be `vectors` itself. */
export function spanOf(space: VectorSpace, vectors: readonly Vec[], storage: readonly Vec[]): Span {
  const independent: number[] = [];
  const R = vectors.map((v, j) => {
    const rank = independent.length;
    space.copy(v, storage[rank]);
    const column = orthonormalizeAgainst(space, storage.slice(0, rank), storage[rank]);
    if (column.length > rank) independent.push(j);
    return column;
  });
  return { Q: storage.slice(0, independent.length), R, independent };
}

/** The weights of the spanning vectors whose sum has the given `coordinates` in `Q`. */
export function weightsOf({ R, independent }: Span, coordinates: readonly Scalar[]): Scalar[] {
  const solved = backSubstitute(
    independent.map((j) => R[j]),
    coordinates,
  );
  return R.map((_, j) => solved[independent.indexOf(j)] ?? 0);
}
