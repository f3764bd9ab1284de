export { type CholeskyPreconditioner, ic0 } from "./incomplete/ic0";
export { ilu0 } from "./incomplete/ilu0";
export type { Preconditioner } from "./preconditioner";
export { jacobi } from "./splitting/jacobi";
