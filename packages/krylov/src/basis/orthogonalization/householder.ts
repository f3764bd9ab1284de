import type { Scalar } from "@favard/kernels";
import { abs, conj, hypot, mul, neg, phase } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { normalize, type Project } from "./gram-schmidt";
import { VectorList } from "./vector-list";

/**
 * Orthogonalisation by Householder reflections, for a `V` that gains one vector between calls. It
 * keeps a reflector for each vector, and is orthogonal to rounding error whatever the condition.
 *
 * @see Walker, "Implementation of the GMRES method using Householder transformations" (1988)
 */
export function householder(space: VectorSpace, capacity: number): Project {
  const U = new VectorList(space, capacity);
  // Vector j of the basis is phases[j] P₀ ⋯ Pⱼ eⱼ.
  const phases: Scalar[] = [];
  const zeros = (length: number): Scalar[] => Array<Scalar>(length).fill(0);
  const reflect = (j: number, w: Vec): void =>
    space.axpy(mul(-2, space.dot(U.at(j), w)), U.at(j), w);

  /** Turns `U[j]` into the reflector that clears it below entry `j`; returns the resulting column. */
  function makeReflector(j: number): { above: Scalar[]; length: number } {
    const u = U.at(j);
    const above = space.replaceHead(u, zeros(j + 1));
    const pivot = above.pop() ?? 0;
    const length = hypot(abs(pivot), space.norm(u));
    space.replaceHead(u, [...zeros(j), mul(phase(pivot), abs(pivot) + length)]);
    normalize(space, u);
    phases[j] = neg(phase(pivot));
    return { above, length };
  }

  return (V, w) => {
    const j = V.length;
    if (j === 1) {
      space.copy(V[0], U.at(0));
      makeReflector(0);
    }
    space.copy(w, U.at(j));
    for (let i = 0; i < j; i++) reflect(i, U.at(j));
    const { above, length } = makeReflector(j);
    space.zero(w);
    space.replaceHead(w, [...zeros(j), mul(phases[j], length)]);
    for (let i = j; i >= 0; i--) reflect(i, w);
    return above.map((entry, i) => mul(conj(phases[i]), entry));
  };
}
