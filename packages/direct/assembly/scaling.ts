// What is learnt from the values of a matrix before it is factored.

export { transfer } from "./numeric/transfer";
export {
  hasStrongDiagonal,
  measureScaled,
  oneNorm,
  rebalance,
  scaleDiagonal,
} from "./scaling/equilibrate";
export { finishMatching, matchRows, startMatching } from "./scaling/matching";
export { isAsBefore, isWithin } from "./scaling/watch";
