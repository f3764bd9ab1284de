export { type GmresOptions, gmres } from "./arnoldi/gmres";
export { bicgstab } from "./bi-lanczos/bicgstab";
export { type MatrixClass, type SolverEntry, solvers } from "./catalog";
export type { Progress, RunOptions, SolverOptions, StoppingOptions } from "./driver/options";
export type { SolveResult, Status } from "./driver/result";
export type { PreparedSolver, Solver } from "./driver/solver";
export { cg } from "./hermitian/cg";
export { minres } from "./hermitian/minres";
export { type IdrsOptions, idrs } from "./idr/idrs";
