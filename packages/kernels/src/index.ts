export { type CholeskyFactorization, cholesky } from "./dense/cholesky";
export { DenseMatrix } from "./dense/dense-matrix";
export { givens, type Rotation, rotate } from "./dense/givens";
export { householder, type Reflection } from "./dense/householder";
export { type LuFactorization, lu } from "./dense/lu";
export { type QrFactorization, qr } from "./dense/qr";
export type { DenseSolver } from "./dense/substitution";
export {
  ArgumentRangeError,
  ArgumentTypeError,
  type ErrorCode,
  FactorizationError,
  type FavardError,
  isFavardError,
  MemoryError,
  PolicyError,
} from "./errors";
export type { TunedOperator } from "./layout/tuned-operator";
export type { Operator, OutOptions } from "./operator";
export { withTimeLimit } from "./runtime/limits";
export { releaseMemory } from "./runtime/release";
export { startThreads } from "./runtime/start-threads";
export type { Complex, Field, Scalar, ScalarOf } from "./scalar/scalar";
export type { CompressedRows, Triplets } from "./sparse/assemble";
export { SparseBuilder } from "./sparse/builder";
export type { Bands } from "./sparse/compose";
export type { BlockValues } from "./sparse/read-block";
export { restoreMatrix } from "./sparse/restore";
export { type Blocks, SparseMatrix } from "./sparse/sparse-matrix";
export { getThreads, setThreads } from "./threads/thread-count";
export type { Symmetry } from "./traits/mirroring";
export { type MatrixProperties, matrixProperties } from "./traits/properties";
export { ComplexVector } from "./vector/complex-vector";
export {
  type CommonField,
  dot,
  type FieldOf,
  norm,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "./vector/vector";
