export { FormatError } from "./errors";
export {
  formatMatrixMarket,
  type MatrixMarketOptions,
  type Writable,
} from "./matrix-market/format";
export { type Contents, parseMatrix, parseVector } from "./parse";
