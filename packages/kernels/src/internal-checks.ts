// Checks of arguments.
// Plumbing that Favard's packages share: it may change in any release.
export * from "./checks/arguments";
export * from "./checks/scalar";
export { checkDense } from "./dense/dense-matrix";
export { checkOperator, resultVector } from "./operator";
export { asIndices, checkFiniteCsr } from "./sparse/assemble";
