import type { Scalar } from "@favard/kernels";
import { abs, add, div, im, mul, re, sub } from "@favard/kernels/internal-data";
import { type Address, NOWHERE, type Padded } from "@favard/kernels/internal-heap";
import { denseKernels } from "../matrix/heap-matrix";

/** The rows and columns of zeros that a sweep needs after its matrices. */
export const SPARE = 8;
/** The bytes in which a sweep records a reflection. */
const RECORD = 48;

/** The shifts of a sweep. For a real matrix they are real or conjugate. */
export type Shifts = readonly [Scalar, Scalar];

/** A Hessenberg matrix of order `n` and its basis, if that is wanted, both with `SPARE` more rows and columns. */
export class HessenbergPair {
  private readonly kernels = denseKernels();
  private readonly work: Address;

  constructor(
    readonly n: number,
    readonly H: Padded,
    readonly Q?: Padded,
  ) {
    this.work = H.arena.allocate(RECORD * (n + 1));
  }

  /** The first row of the unreduced block that ends at `hi`. Entries up to `floor` count as zero. */
  split(hi: number, floor: number): number {
    const { H } = this;
    return this.kernels.split({
      isComplex: H.width === 2,
      h: H.address,
      stride: H.stride,
      hi,
      floor,
    });
  }

  /** An implicit QR step on rows `lo` to `hi`. A block of order 2 takes only the first shift. */
  sweep(lo: number, hi: number, [first, second]: Shifts): void {
    const { H, Q, n, work } = this;
    const [corner, below] = [H.get(lo, lo), H.get(lo + 1, lo)];
    const gap = sub(corner, first);
    let column = [gap, below, 0];
    if (hi - lo > 1) {
      const scale = abs(gap) + abs(below);
      const ratio = div(below, scale);
      column = [
        add(mul(div(gap, scale), sub(corner, second)), mul(ratio, H.get(lo, lo + 1))),
        mul(ratio, add(gap, sub(H.get(lo + 1, lo + 1), second))),
        mul(ratio, H.get(lo + 2, lo + 1)),
      ];
    }
    const { f64 } = H.arena.heap;
    for (let i = 0; i < 3; i++) {
      f64[work / 8 + H.width * i] = re(column[i]);
      if (H.width === 2) f64[work / 8 + 2 * i + 1] = im(column[i]);
    }
    const [h, q] = [H.address, Q?.address ?? NOWHERE];
    this.kernels.sweep({ isComplex: H.width === 2, h, q, stride: H.stride, n, lo, hi, work });
  }
}
