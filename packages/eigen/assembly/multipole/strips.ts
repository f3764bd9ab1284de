// A strip is a few rows of a matrix, stored by columns of `height` bytes, a multiple of 32.
// A block that multiplies it is stored in panels of four columns, each by rows, in the order of use.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { Tile } from "@favard/kernels/assembly/dense/tiles";
import { Gaps } from "./direct";

/** `C += A B` for strips `C` and `A`. The `cols` of the block `B` are a multiple of 4. */
export function addProduct(
  c: Address,
  a: Address,
  height: usize,
  b: Address,
  cols: usize,
  inner: i32,
  overwrites: bool,
): void {
  if (inner === 0 && overwrites) memory.fill(c, 0, cols * height);
  for (let j: usize = 0; j < cols && inner > 0; j += 4, b += 32 * inner) {
    for (let i: usize = 0; i < height; i += 32)
      Tile.multiply<f64>(c + j * height + i, height, a + i, height, b, 32, inner, overwrites);
  }
}

/** Copies the `count` columns of `strip` that `indices` lists to `packed`, or back. */
export function moveColumns(
  strip: Address,
  packed: Address,
  height: usize,
  indices: Address,
  count: usize,
  isBack: bool,
): void {
  for (let k: usize = 0; k < count; k++, packed += height) {
    const column = strip + height * load<usize>(indices + 4 * k);
    const from = isBack ? packed : column;
    const to = isBack ? column : packed;
    for (let i: usize = 0; i < height; i += 32) {
      v128.store(to + i, v128.load(from + i));
      v128.store(to + i, v128.load(from + i, 16), 16);
    }
  }
}

/** Sets a column to zero. */
export function clearColumn(column: Address, height: usize): void {
  for (let i: usize = 0; i < height; i += 16) v128.store(column + i, f64x2.splat(0));
}

/** The first column from `j` on that is not zero, or `cols`. */
export function nextNonzero(strip: Address, height: usize, j: usize, cols: usize): usize {
  for (let at = strip + j * height; at < strip + cols * height; at += 32) {
    if (v128.any_true(v128.or(v128.load(at), v128.load(at, 16)))) return (at - strip) / height;
  }
  return cols;
}

/** Whether the `count` columns of `strip` that `indices` lists are all zero. */
export function areZero(strip: Address, height: usize, indices: Address, count: usize): bool {
  for (let k: usize = 0; k < count; k++) {
    const j = load<usize>(indices + 4 * k);
    if (nextNonzero(strip, height, j, j + 1) === j) return false;
  }
  return true;
}

/** Writes the block whose entry `(i, j)` is at `from + i down + j across`. */
export function packBlock(
  block: Address,
  from: Address,
  down: usize,
  across: usize,
  rows: usize,
  cols: usize,
): void {
  for (let j: usize = 0; j < cols; j++) {
    const column = block + 32 * rows * (j >> 2) + 8 * (j & 3);
    for (let i: usize = 0; i < rows; i++)
      store<f64>(column + 32 * i, load<f64>(from + i * down + j * across));
  }
}

/** Writes the block of the entries `rowScale colScale / (source − target)`. */
export function fillCauchy(
  block: Address,
  bases: Address,
  offsets: Address,
  rowScales: Address,
  rows: usize,
  targetBases: Address,
  targetOffsets: Address,
  colScales: Address,
  cols: usize,
): void {
  for (let t: usize = 0; t < cols; t += 2) {
    const base = v128.load(targetBases + 8 * t);
    const offset = v128.load(targetOffsets + 8 * t);
    const scale = v128.load(colScales + 8 * t);
    let to = block + 32 * rows * (t >> 2) + 8 * (t & 3);
    for (let s: usize = 0; s < 8 * rows; s += 8, to += 32) {
      const gap = Gaps.from(bases + s, offsets + s, base, offset);
      Lanes.write(
        to,
        f64x2.div(f64x2.mul(scale, v128.load64_splat(rowScales + s)), gap),
        t + 1 === cols,
      );
    }
  }
}
