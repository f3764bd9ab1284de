export * from "./async/index";
export type {
  Bounds,
  ByColumn,
  FixedValues,
  LinearConstraints,
  PreparedOptions,
  Rows,
  SolveOptions,
} from "./options";
export type { Attempt, AutomaticResult, Cause, ColumnsResult, Plan } from "./result";
export { type AutomaticSolver, type PreparedSolve, solve } from "./solve";
export { eigenpairs } from "./spectrum/eigenpairs";
export { type NullSpaceOptions, nullSpace } from "./spectrum/null-space";
export type { Eigenpairs, EigenpairsOptions } from "./spectrum/options";
export { type PartialSvd, type PartialSvdOptions, partialSvd } from "./spectrum/partial-svd";
