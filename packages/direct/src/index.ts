export {
  type SparseCholesky,
  type SparseCholeskyOptions,
  sparseCholesky,
} from "./cholesky/sparse-cholesky";
export {
  analyzeFactorization,
  type FactorizationAnalysis,
  type FactorizeOptions,
  factorize,
} from "./factorize";
export { type SparseLdlOptions, sparseLdl } from "./ldl/sparse-ldl";
export type { SparseLuOptions } from "./lu/design";
export {
  analyzeLu,
  type LuAnalysis,
  type LuPreconditioner,
  sparseLu,
} from "./lu/sparse-lu";
export { columnMinimumDegree } from "./ordering/column-degree";
export { reverseCuthillMcKee } from "./ordering/cuthill-mckee";
export { approximateMinimumDegree } from "./ordering/minimum-degree";
export { nestedDissection } from "./ordering/nested-dissection";
export type { Preconditioner } from "./preconditioner";
export { type SparseQr, type SparseQrOptions, sparseQr } from "./qr/sparse-qr";
export type { DirectSolve, Factorization } from "./result/factorization";
export type { Inertia } from "./result/pivots";
export { equilibrate, type Scaling } from "./scaling/equilibrate";
export { type Matching, maximumProductMatching } from "./scaling/matching";
export { type SchurComplement, schurComplement } from "./schur";
export type { EliminationOptions, FactorOptions } from "./square/options";
export type { Ordering } from "./symbolic/analysis";
export type { TransformOptions } from "./transform";
