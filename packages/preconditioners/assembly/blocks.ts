// Sparse matrices of small dense blocks: making them, multiplying them and applying them.
export { applyBlocks, divide, gatherNodes, scatterNodes } from "./blocks/apply";
export {
  accumulate,
  countBlocks,
  fillBlocks,
  findLongest,
  orderBreadthFirst,
  touchPages,
} from "./blocks/convert";
export { copyDiagonal, invertBlocks } from "./blocks/invert";
export { collectRows, multiplyRows } from "./blocks/product";
export { applySlices, fillSlices, planSlices } from "./blocks/slices";
export { countTriangles, fillTriangles, narrow } from "./blocks/split";
export { countColumns, fillColumns, placeColumns } from "./blocks/transpose";
