import { eigen } from "@favard/eigen";
import { type Complex, ComplexVector, DenseMatrix, type Field, type Scalar } from "@favard/kernels";
import { hypot, im, neg, re } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { gatherColumns } from "../basis/orthogonalization/gather";
import { rank, type Score } from "../basis/projection/selection";
import { entriesOf } from "../basis/small-matrices";
import type { Part } from "./iterate";

/** `A x = λ M x`, laid out. */
export interface Pencil {
  readonly space: VectorSpace;
  readonly multiply: Apply;
  readonly mass?: Apply;
  /** Four vectors to work in. */
  readonly spares: readonly Vec[];
}

/** Eigenpairs, with the 2-norms of their residuals and of their vectors. */
export interface Pairs {
  readonly values: ComplexVector;
  readonly vectors: DenseMatrix<Field>;
  readonly residualNorms: Float64Array;
  readonly lengths: readonly number[];
}

/** `‖A x − Σ values[k] M vectors[k]‖₂`, where `x` is the first of `vectors`. */
function residualNorm(
  { space, multiply, mass, spares: [r, Mx] }: Pencil,
  values: readonly Scalar[],
  vectors: readonly Vec[],
): number {
  multiply(vectors[0], r);
  for (const [k, x] of vectors.entries()) {
    mass?.(x, Mx);
    space.axpy(neg(values[k]), mass ? Mx : x, r);
  }
  return space.norm(r);
}

/** The pairs of a Hermitian problem, whose vectors are `V` themselves. */
export function hermitianPairs(
  pencil: Pencil,
  V: readonly Vec[],
  values: readonly Scalar[],
): Pairs {
  return {
    values: ComplexVector.from(values),
    vectors: gatherColumns(pencil.space, V),
    residualNorms: Float64Array.from(V, (x, j) => residualNorm(pencil, [values[j]], [x])),
    lengths: V.map((x) => pencil.space.norm(x)),
  };
}

/** The `count` best pairs in the span of the Schur vectors `V`. */
export function generalPairs(
  pencil: Pencil,
  V: readonly Vec[],
  { T }: Part,
  { count, score }: { count: number; score: Score },
  eigenvalueOf: (theta: Complex) => Scalar,
): Pairs {
  const { space } = pencil;
  const [u, v] = pencil.spares.slice(2);
  const small = eigen(T, { balance: false });
  const thetas = small.values.toArray();
  const chosen = rank(thetas, score).slice(0, count);
  const values = chosen.map((j) => eigenvalueOf(thetas[j]));
  const vectors = DenseMatrix.zeros(space.length, chosen.length, "complex");
  const residualNorms = Float64Array.from(values, (value, k) => {
    const y = entriesOf(small.vectors.column(chosen[k]));
    const { data } = vectors.column(k);
    if (space.field === "complex") {
      space.combine(y, V, u);
      data.set(space.view(u));
      return residualNorm(pencil, [value], [u]);
    }
    // A real space holds the vector u + i v in two parts.
    space.combine(y.map(re), V, u);
    space.combine(y.map(im), V, v);
    data.set(ComplexVector.fromParts(space.view(u), space.view(v)).data);
    return hypot(
      residualNorm(pencil, [re(value), -im(value)], [u, v]),
      residualNorm(pencil, [re(value), im(value)], [v, u]),
    );
  });
  return {
    values: ComplexVector.from(values),
    vectors,
    residualNorms,
    lengths: values.map(() => 1),
  };
}
