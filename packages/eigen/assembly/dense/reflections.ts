// The reflection I − tau v vᴴ. A pair of lanes is two real entries or one complex entry.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";

/** `y += (re + i im) x` over `bytes` bytes; `im` is zero for real data. */
function axpy(bytes: usize, re: f64, im: f64, x: usize, y: usize): void {
  const a = f64x2.splat(re);
  let p: usize = 0;
  if (im !== 0) {
    const b = f64x2.splat(im);
    for (; p < bytes; p += 16) {
      const entry = v128.load(x + p);
      const sum = Lanes.addProduct(v128.load(y + p), a, entry);
      v128.store(y + p, Lanes.addProduct(sum, b, Lanes.timesI(entry)));
    }
    return;
  }
  for (; p + 32 <= bytes; p += 32) {
    v128.store(y + p, Lanes.addProduct(v128.load(y + p), a, v128.load(x + p)));
    v128.store(y + p, Lanes.addProduct(v128.load(y + p, 16), a, v128.load(x + p, 16)), 16);
  }
  for (; p < bytes; p += 8) store<f64>(y + p, load<f64>(y + p) + re * load<f64>(x + p));
}

/** The real part of `xᴴ y`. */
function realDot(bytes: usize, x: usize, y: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let p: usize = 0;
  for (; p + 32 <= bytes; p += 32) {
    even = Lanes.addProduct(even, v128.load(x + p), v128.load(y + p));
    odd = Lanes.addProduct(odd, v128.load(x + p, 16), v128.load(y + p, 16));
  }
  let sum = Lanes.total(f64x2.add(even, odd));
  for (; p < bytes; p += 8) sum += load<f64>(x + p) * load<f64>(y + p);
  return sum;
}

/** The imaginary part of `xᴴ y`. */
function imaginaryDot(bytes: usize, x: usize, y: usize): f64 {
  let sum = f64x2.splat(0);
  for (let p: usize = 0; p < bytes; p += 16) {
    sum = Lanes.addProduct(sum, Lanes.timesI(v128.load(x + p)), v128.load(y + p));
  }
  return Lanes.total(sum);
}

/** Reflects from the left the block at `a`, of `cols` columns of `bytes` bytes. */
export function reflectRows(
  a: Address,
  stride: usize,
  bytes: usize,
  cols: usize,
  v: Address,
  tau: f64,
  complex: bool,
): void {
  for (let j: usize = 0; j < cols; j++) {
    const column = a + j * stride;
    const im = complex ? imaginaryDot(bytes, v, column) : 0;
    axpy(bytes, -tau * realDot(bytes, v, column), -tau * im, v, column);
  }
}

/** Reflects the same block from the right; `work` has room for a column. */
export function reflectColumns(
  a: Address,
  stride: usize,
  bytes: usize,
  cols: usize,
  v: Address,
  tau: f64,
  complex: bool,
  work: Address,
): void {
  const entry: usize = complex ? 16 : 8;
  memory.fill(work, 0, bytes);
  for (let j: usize = 0; j < cols; j++) {
    const im = complex ? load<f64>(v + j * entry, 8) : 0;
    axpy(bytes, load<f64>(v + j * entry), im, a + j * stride, work);
  }
  for (let j: usize = 0; j < cols; j++) {
    const im = complex ? load<f64>(v + j * entry, 8) : 0;
    axpy(bytes, -tau * load<f64>(v + j * entry), tau * im, work, a + j * stride);
  }
}
