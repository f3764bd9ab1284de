export { type Balancing, balance } from "./dense/balance";
export { type EigenDecomposition, type EigenOptions, eigen, eigenvalues } from "./dense/eigen";
export {
  type HermitianEigenDecomposition,
  hermitianEigen,
  hermitianEigenvalues,
} from "./dense/hermitian";
export { type HessenbergForm, hessenberg } from "./dense/hessenberg";
export {
  type LeastSquaresOptions,
  type LeastSquaresSolution,
  leastSquares,
} from "./dense/least-squares";
export {
  type EigenvalueSelection,
  type OrderedSchurForm,
  reorderSchur,
  type SchurForm,
  type SchurOptions,
  schur,
} from "./dense/schur";
export { type SingularValueDecomposition, singularValues, svd } from "./dense/svd";
export { ConvergenceError } from "./errors";
export { matrixExp, matrixPhi } from "./functions/exponential";
export { matrixSqrt } from "./functions/square-root";
export type { SquareOperator } from "./operator";
export {
  type TridiagonalEigenDecomposition,
  type TridiagonalEigenOptions,
  tridiagonalEigen,
} from "./tridiagonal/eigen";
export {
  type FactoredEigenDecomposition,
  type FactoredEigenvectors,
  factoredTridiagonalEigen,
} from "./tridiagonal/factored";
export { type BisectionOptions, bisectEigenvalues, sturmCount } from "./tridiagonal/sturm";
