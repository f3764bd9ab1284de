import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";

/** `(x, y) ← (c x + s y, c y − s x)` for two real columns of `height` bytes. */
export function rotateColumns(x: Address, y: Address, height: usize, c: f64, s: f64): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  for (let i: usize = 0; i < height; i += 16) {
    const first = v128.load(x + i);
    const second = v128.load(y + i);
    const isHalf = i + 8 === height;
    Lanes.write(x + i, Lanes.addProduct(f64x2.mul(cosine, first), sine, second), isHalf);
    Lanes.write(y + i, f64x2.sub(f64x2.mul(cosine, second), f64x2.mul(sine, first)), isHalf);
  }
}
