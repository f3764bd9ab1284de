// Plumbing that Favard's packages share. It may change in any release.

export { planCholesky } from "./cholesky/sparse-cholesky";
export { planFactorization } from "./factorize";
export { asSquare, Input, withInput } from "./input/input";
export { planLdl } from "./ldl/sparse-ldl";
export { LOPSIDED, mirroredShare } from "./lu/design";
export { invert, planLu } from "./lu/sparse-lu";
export { denseLimit } from "./ordering/column-degree";
export { orderByLevels } from "./ordering/cuthill-mckee";
export { type Graph, graphOf } from "./ordering/graph";
export { graphOfInput } from "./ordering/heap-graph";
export { partitionGraph } from "./ordering/partition";
export * from "./preconditioner";
export { adjointMatrix, normalMatrix, normalSteps } from "./qr/normal";
export { planQr } from "./qr/sparse-qr";
export type { Plan as FactorPlan } from "./result/factorization";
export { partsOf } from "./result/factorization";
export type { Holder } from "./result/holder";
export type { SquarePlan } from "./square/plan";
export { findBlocks } from "./symbolic/blocks";
export * from "./transform";
