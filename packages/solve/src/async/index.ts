export type { AsyncOptions, AsyncProgress, InWorker } from "./job";
export type { AsyncPreparedSolve } from "./prepared";
export { type AsyncSolver, solveAsync } from "./solve-async";
export { eigenpairsAsync, nullSpaceAsync, partialSvdAsync } from "./spectrum";
