// Everything that needs only the pattern of a matrix.

export { traceRows } from "./flat/shape";
export { bisect } from "./ordering/bisection";
export {
  normalPattern,
  normalValues,
  orderColumns,
  starPattern,
  transpose,
} from "./ordering/columns";
export { dissect } from "./ordering/dissection";
export { condense, expand, renumber, symmetrize } from "./ordering/graph";
export { findBlocks } from "./symbolic/blocks";
export { listFronts, planFronts } from "./symbolic/fronts";
