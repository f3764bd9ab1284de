import type { Scalar } from "@favard/kernels";
import { add, conj, isSafeSquare, mul, neg, re, sub } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { powerOfTwoNear } from "../../driver/scaling";
import { lengthOf } from "../small-matrices";

/** Removes from `w` its parts along the orthonormal `V`, and returns their sizes. */
export type Project = (V: readonly Vec[], w: Vec) => Scalar[];

/** Classical Gram–Schmidt: the least work, but orthogonality goes as the condition squared. */
export function classical(space: VectorSpace): Project {
  return (V, w) => {
    const h = space.dots(V, w);
    space.accumulate(h.map(neg), V, w);
    return h;
  };
}

/** Classical Gram–Schmidt twice, which is orthogonal to rounding error. */
export function reorthogonalized(space: VectorSpace): Project {
  const project = classical(space);
  return (V, w) => {
    const h = project(V, w);
    return project(V, w).map((change, i) => add(h[i], change));
  };
}

/** A first pass that leaves the squares of the parts off by this share has met a skewed basis. */
const SKEWED = 2 ** -36;
/** One that leaves less than this share of the vector has magnified its own rounding error. */
const CANCELLED = 2 ** -10;

/**
 * Classical Gram–Schmidt, repeated where that is needed to keep the basis well conditioned, which is
 * all that a solver asks. If `V` is orthonormal the parts of `w` obey Pythagoras, so the test is free.
 */
export function selective(space: VectorSpace): Project {
  const project = classical(space);
  return (V, w) => {
    const h = space.dots([...V, w], w);
    const square = re(h.pop() ?? 0);
    space.accumulate(h.map(neg), V, w);
    const rest = space.realDot(w, w) / square;
    const isSound =
      rest > CANCELLED ** 2 && Math.abs(rest + lengthOf(h) ** 2 / square - 1) < SKEWED;
    return isSound ? h : project(V, w).map((change, i) => add(h[i], change));
  };
}

/**
 * Modified Gram–Schmidt, for a `V` that gains one vector between calls, and may lose its oldest. Its projections, one after
 * another, are `I − V (I + L)⁻¹ Vᴴ`, with `L` the strict lower triangle of `Vᴴ V`. In that form it
 * reads the basis twice a step, as the classical process does.
 *
 * @see Świrydowicz, Langou, Ananthan, Yang and Thomas, "Low synchronization Gram–Schmidt and
 * generalized minimal residual algorithms" (2021)
 */
export function modified(space: VectorSpace): Project {
  // For each vector, its products with those before it and with itself.
  const overlaps = new Map<Vec, Scalar[]>();
  return (V, w) => {
    const newest = V[V.length - 1];
    const [withNewest, h] = space.gram(V, [newest, w]);
    overlaps.set(newest, withNewest);
    for (let i = 1; i < V.length; i++) {
      const row = overlaps.get(V[i]) ?? [];
      const first = row.length - 1 - i;
      for (let j = 0; j < i; j++) h[i] = sub(h[i], mul(conj(row[first + j]), h[j]));
    }
    space.accumulate(h.map(neg), V, w);
    return h;
  };
}

/** Scales `v` to norm 1, unless it is zero, and returns the norm that it had. */
export function normalize(space: VectorSpace, v: Vec): number {
  const norm = space.norm(v);
  if (norm > 0) space.scale(1 / Math.max(norm, 2 ** -1022), v);
  return norm;
}

/** The root of `|wᴴ z|`, with the sign of that product, at any scale: the norm of `w` if `z = M w`. */
export function signedRoot(space: VectorSpace, w: Vec, z: Vec): number {
  const root = (square: number): number => Math.sign(square) * Math.sqrt(Math.abs(square));
  const square = space.realDot(w, z);
  if (isSafeSquare(Math.abs(square))) return root(square);
  const scale = powerOfTwoNear(space.norm(w));
  space.scale(1 / scale, w);
  const rescaled = space.realDot(w, z);
  space.scale(scale, w);
  return root(rescaled) * Math.sqrt(scale);
}

/** Makes the vectors `V` orthonormal, and returns the columns of the triangular factor. */
export function orthonormalize(space: VectorSpace, V: readonly Vec[]): Scalar[][] {
  const project = reorthogonalized(space);
  return V.map((v, j) => [...(j > 0 ? project(V.slice(0, j), v) : []), normalize(space, v)]);
}

/** What is left of a vector beyond rounding error, if it depends on the others. */
const DEPENDENT = 2 ** -44;

/**
 * Makes `w` orthonormal to `V`, and returns its parts along `V` followed by the norm of the rest.
 * That last entry is left out if `w` depends on `V`, and `w` is then of no use.
 */
export function orthonormalizeAgainst(space: VectorSpace, V: readonly Vec[], w: Vec): Scalar[] {
  const h = V.length > 0 ? reorthogonalized(space)(V, w) : [];
  const rest = normalize(space, w);
  return rest <= DEPENDENT * lengthOf(h) && rest < Infinity ? h : [...h, rest];
}
