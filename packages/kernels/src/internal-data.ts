// Numbers, vectors and sparse matrices as plain arrays, and what a look at a matrix shows.
// Plumbing that Favard's packages share: it may change in any release.

export { makeReflector } from "./dense/householder";
export { solverFor, substitute } from "./dense/substitution";
export { type Arithmetic, arithmeticOf } from "./scalar/arithmetic";
export { median, randomAt, sample } from "./scalar/random";
export * from "./scalar/scalar";
export * from "./sparse/algebra";
export * from "./sparse/csr";
export * from "./sparse/rows";
export { asCsr, csrOf, isSparseMatrix, sparseOf } from "./sparse/sparse-matrix";
export { type Diagonal, diagonalOf, dominanceOf, isIsolated } from "./traits/diagonal";
export { estimateWidth, isNetwork } from "./traits/graph";
export { mirroringOf, nameOfSymmetry, ROUNDING } from "./traits/mirroring";
export { Traits, traitsOf } from "./traits/traits";
export {
  asFiniteVector,
  asVector,
  dataIn,
  dataOf,
  fieldOf,
  isComplexVector,
  promote,
  wrap,
} from "./vector/vector";
