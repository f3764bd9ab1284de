// What the solvers of A x = λ M x do between their public call and their iteration.
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Operator,
  SparseMatrix,
  type Vector,
} from "@favard/kernels";
import { checkDense, checkLength } from "@favard/kernels/internal-checks";
import { abs, dataIn, dataOf, isSparseMatrix, re } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { normalize } from "../basis/orthogonalization/gram-schmidt";
import { entriesOf } from "../basis/small-matrices";
import { asymmetry, probe, randomProbe, type StructureOptions } from "../driver/claimed-structure";
import { cg } from "../solvers/hermitian/cg";
import type { Metric } from "./metric";

/** Throws if a probe shows that the argument `name` is not Hermitian. It overwrites four `spares`. */
export function checkHermitian(
  name: string,
  space: VectorSpace,
  apply: Apply,
  options: StructureOptions,
  spares: readonly Vec[],
): void {
  probe(name, "a Hermitian matrix", options, () => {
    const { gap, size } = asymmetry(space, apply, 1, spares);
    return abs(gap) / size;
  });
}

/** What `apply` makes of the length of a random vector: about the size of the operator, and no more. */
export function typicalGain(space: VectorSpace, apply: Apply, [z, image]: readonly Vec[]): number {
  normalize(space, randomProbe(space, z));
  apply(z, image);
  return space.norm(image);
}

/** Throws if `mass` is stored, and its diagonal shows that it is not as `needed`. */
export function checkMassDiagonal(mass: Operator, needed: "definite" | "semidefinite"): void {
  if (!isSparseMatrix(mass)) return;
  const diagonal = entriesOf(mass.diagonal()).map(re);
  const row = diagonal.findIndex((entry) => entry < 0 || (entry === 0 && needed === "definite"));
  if (row < 0) return;
  const found = `${diagonal[row]} on the diagonal in row ${row}`;
  throw new ArgumentRangeError("mass", `a positive ${needed} matrix`, found);
}

/** `M⁻¹`, by conjugate gradients. Scaled by its diagonal, a mass matrix needs a few dozen steps. */
export function inverseOfMass(mass: Operator): Operator {
  const preconditioner = isSparseMatrix(mass)
    ? SparseMatrix.fromDiagonal(entriesOf(mass.diagonal()).map((entry) => 1 / re(entry)))
    : undefined;
  const solver = cg.prepare(mass, { preconditioner, rtol: 2 ** -47 });
  function apply(b: Vector, y: Vector): void {
    const { x, status, relativeResidual } = solver.solve(b);
    if (relativeResidual > 2 ** -26) {
      const expected = "a positive definite matrix, or massInverse, or a shift";
      throw new ArgumentRangeError("mass", expected, `one on which cg ends as "${status}"`);
    }
    dataOf(y).set(dataOf(x));
  }
  return { rows: mass.rows, cols: mass.cols, apply };
}

/** Throws unless the argument `name` is a matrix whose columns are vectors for `A`. */
export function checkColumns(name: string, value: unknown, A: Operator): void {
  checkDense(name, value);
  checkLength(name, value.rows, A.rows, "the rows of A");
}

/** An orthonormal basis of the columns of `Y`, if there is a `Y`. */
export function lockedBasis(metric: Metric, Y?: DenseMatrix): Vec[] {
  const { space } = metric;
  const basis: Vec[] = [];
  for (let j = 0; Y && j < Y.cols; j++) {
    const y = space.vector();
    space.view(y).set(dataIn(Y.column(j), space.field));
    if (metric.orthonormalize(basis, y)) basis.push(y);
  }
  return basis;
}

/** Throws unless `count` pairs fit in what `locked` vectors leave of the space. */
export function checkCount(count: number, dimension: number, locked: number): void {
  if (count >= 1 && count <= dimension - locked) return;
  const limit = `the order of A${locked > 0 ? " less the rank of orthogonalTo" : ""}`;
  throw new ArgumentRangeError("count", `1 to ${dimension - locked}, ${limit}`, `${count}`);
}
