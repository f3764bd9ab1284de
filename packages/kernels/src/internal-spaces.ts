// The vectors that solvers work on, and operators laid out for them.
// Plumbing that Favard's packages share: it may change in any release.
export * from "./layout/compose";
export { distributionOf, layOut, type OperatorLayout, rangeOf } from "./layout/lay-out";
export { type Apply, applyToBlock } from "./layout/product";
export { layOutSparse } from "./layout/sparse";
export { layOutTriangular } from "./layout/triangular";
export { tunedOperator } from "./layout/tuned-operator";
export { type Distribution, type Vec, VectorSpace } from "./space/vector-space";
