// A sparse product in twice the working precision, so that a residual shows what cancellation would
// hide (Dekker, 1971; Ogita, Rump and Oishi, "Accurate sum and dot product", 2005).

import { Doubles, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";

/** Each vector has two lanes: the parts of a complex vector, or two real vectors interleaved. */
@unmanaged
class Product {
  A: Sparse;
  /** The bytes of an entry of the matrix. */
  entrySize: usize;
  /** Whether the lanes are parts of one number. */
  isComplex: bool;
  x: Address;
  /** The sums are those of `|left|ᵀ |A| |x|`, a lane each. */
  left: Address;
  y: Address;
}

/** The leading 26 bits. */
function head(a: v128): v128 {
  const spread = f64x2.mul(a, f64x2.splat(134217729));
  return f64x2.sub(spread, f64x2.sub(spread, a));
}

function productError(a: v128, b: v128, product: v128): v128 {
  const aHead = head(a);
  const bHead = head(b);
  const aTail = f64x2.sub(a, aHead);
  const bTail = f64x2.sub(b, bHead);
  const lead = f64x2.add(f64x2.sub(f64x2.mul(aHead, bHead), product), f64x2.mul(aHead, bTail));
  return f64x2.add(f64x2.add(lead, f64x2.mul(aTail, bHead)), f64x2.mul(aTail, bTail));
}

function sumError(a: v128, b: v128, sum: v128): v128 {
  const part = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, part)), f64x2.sub(b, part));
}

function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/** A chunked kernel. */
export function multiplyExactly(job: Product, start: i32, end: i32, sums: usize): void {
  const A = job.A;
  const entrySize = job.entrySize;
  const x = job.x;
  let total = f64x2.splat(0);
  for (let i = start; i < end; i++) {
    let sum = f64x2.splat(0);
    let error = sum;
    let terms = sum;
    for (let k = A.starts[i], stop = A.starts[i + 1]; k < stop; k++) {
      let b = v128.load(x + (usize(A.columns[k]) << 4));
      const entry = A.values + entrySize * usize(k);
      for (let part: usize = 0; ; part += 8) {
        const a = v128.load64_splat(entry + part);
        const product = f64x2.mul(a, b);
        const next = f64x2.add(sum, product);
        error = f64x2.add(
          error,
          f64x2.add(productError(a, b, product), sumError(sum, product, next)),
        );
        terms = f64x2.add(terms, f64x2.abs(product));
        sum = next;
        if (part + 8 === entrySize) break;
        b = f64x2.mul(swapped(b), f64x2(-1, 1));
      }
    }
    v128.store(job.y + (usize(i) << 4), f64x2.add(sum, error));
    if (job.isComplex) terms = f64x2.add(terms, swapped(terms));
    total = f64x2.add(total, f64x2.mul(terms, f64x2.abs(v128.load(job.left + (usize(i) << 4)))));
  }
  Doubles.at(sums)[0] = f64x2.extract_lane(total, 0);
  Doubles.at(sums)[1] = f64x2.extract_lane(total, 1);
}
