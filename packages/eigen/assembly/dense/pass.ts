// The inner loop of the reductions. It makes the update that the last step left pending, and forms
// the products that the next step needs, in one pass over two columns.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { Factor } from "./factor";

/** `a −= p leftFactors` */
export const LEFT = 1;
/** `a −= q rightFactors` */
export const RIGHT = 2;
/** `dots = vᴴ a` */
export const DOT = 4;
/** `sum += a weights` */
export const SUM = 8;

/** The addresses of the vectors of a pass. The first four run down a column, and the rest along a row. */
@unmanaged
export class Pass<S> {
  p: Address;
  q: Address;
  v: Address;
  sum: Address;
  leftFactors: Address;
  rightFactors: Address;
  weights: Address;
  dots: Address;

  @inline private static total<S>(direct: v128, crossed: v128): v128 {
    if (!isVector<S>()) return f64x2.splat(Lanes.total(direct));
    return f64x2(
      Lanes.total(direct),
      f64x2.extract_lane(crossed, 1) - f64x2.extract_lane(crossed, 0),
    );
  }

  /** Does the `parts` on rows `start` to `end − 1` of columns `j` and `j + 1`. `start` is even. */
  @inline run(parts: i32, matrix: usize, stride: usize, j: i32, start: i32, end: i32): void {
    const first = matrix + usize(j) * stride;
    const second = first + stride;
    const p = this.p;
    const q = this.q;
    const v = this.v;
    const sum = this.sum;
    let factor = Num.read<S>(Num.at<S>(this.leftFactors, j));
    const leftRe0 = Factor.re<S>(factor);
    const leftIm0 = Factor.im<S>(factor);
    factor = Num.read<S>(Num.at<S>(this.leftFactors, j + 1));
    const leftRe1 = Factor.re<S>(factor);
    const leftIm1 = Factor.im<S>(factor);
    factor = Num.read<S>(Num.at<S>(this.rightFactors, j));
    const rightRe0 = Factor.re<S>(factor);
    const rightIm0 = Factor.im<S>(factor);
    factor = Num.read<S>(Num.at<S>(this.rightFactors, j + 1));
    const rightRe1 = Factor.re<S>(factor);
    const rightIm1 = Factor.im<S>(factor);
    factor = Num.read<S>(Num.at<S>(this.weights, j));
    const weightRe0 = Factor.re<S>(factor);
    const weightIm0 = Factor.im<S>(factor);
    factor = Num.read<S>(Num.at<S>(this.weights, j + 1));
    const weightRe1 = Factor.re<S>(factor);
    const weightIm1 = Factor.im<S>(factor);
    let direct0 = f64x2.splat(0);
    let crossed0 = direct0;
    let direct1 = direct0;
    let crossed1 = direct0;
    const last = Num.at<S>(0, end);
    let at = Num.at<S>(0, start);
    if (at < last) {
      do {
        let a0 = v128.load(first + at);
        let a1 = v128.load(second + at);
        if (parts & RIGHT) {
          let x = v128.load(q + at);
          let change0 = Factor.times<S>(x, rightRe0, rightIm0);
          let change1 = Factor.times<S>(x, rightRe1, rightIm1);
          if (parts & LEFT) {
            // Adding the two terms first keeps a Hermitian block exactly so.
            x = v128.load(p + at);
            change0 = f64x2.add(change0, Factor.times<S>(x, leftRe0, leftIm0));
            change1 = f64x2.add(change1, Factor.times<S>(x, leftRe1, leftIm1));
          }
          a0 = f64x2.sub(a0, change0);
          a1 = f64x2.sub(a1, change1);
          v128.store(first + at, a0);
          v128.store(second + at, a1);
        }
        if (parts & DOT) {
          const x = v128.load(v + at);
          direct0 = Lanes.addProduct(direct0, x, a0);
          direct1 = Lanes.addProduct(direct1, x, a1);
          if (isVector<S>()) {
            crossed0 = Lanes.addProduct(crossed0, Lanes.swap(x), a0);
            crossed1 = Lanes.addProduct(crossed1, Lanes.swap(x), a1);
          }
        }
        if (parts & SUM) {
          const terms = f64x2.add(
            Factor.times<S>(a0, weightRe0, weightIm0),
            Factor.times<S>(a1, weightRe1, weightIm1),
          );
          v128.store(sum + at, f64x2.add(v128.load(sum + at), terms));
        }
        at += 16;
      } while (at < last);
    }
    if (parts & DOT) {
      Num.write<S>(Num.at<S>(this.dots, j), Pass.total<S>(direct0, crossed0));
      Num.write<S>(Num.at<S>(this.dots, j + 1), Pass.total<S>(direct1, crossed1));
    }
  }
}
