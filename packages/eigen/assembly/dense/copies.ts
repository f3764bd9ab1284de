import { Address } from "@favard/kernels/assembly/core/job";
import { Num } from "@favard/kernels/assembly/dense/numbers";

/** Copies `cols` columns of `bytes` bytes. */
export function copyBlock(
  to: Address,
  toStride: usize,
  from: Address,
  stride: usize,
  bytes: usize,
  cols: i32,
): void {
  for (; cols > 0; cols--, to += toStride, from += stride) memory.copy(to, from, bytes);
}

/** Writes the conjugate transpose of a block of `rows` by `cols` entries. */
export function copyAdjoint<S>(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  cols: i32,
): void {
  for (let i = 0; i < rows; i++, to += toStride, from += sizeof<S>()) {
    for (let j = 0; j < cols; j++)
      Num.write<S>(Num.at<S>(to, j), Num.conj<S>(Num.read<S>(from + usize(j) * stride)));
  }
}
