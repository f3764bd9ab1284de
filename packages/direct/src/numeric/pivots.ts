// What the pivots of a factor tell about the matrix.

import type { Scalar } from "@favard/kernels";
import { abs, arithmeticOf, conj, mul, phase, re, sub } from "@favard/kernels/internal-data";
import { doublesAt, intsAt, withArena } from "@favard/kernels/internal-heap";
import { allocateInts, gather } from "../input/heap-arrays";
import { type Factor, kernelsFor } from "./factor";

/** How many eigenvalues of a Hermitian matrix have each sign. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

/** The blocks of `D`, in the order of elimination. */
export class Pivots {
  /** The row and the column of the matrix that hold each pivot. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** For each, its entries on and below the diagonal, as complex numbers. */
  private readonly entries: Float64Array;

  constructor(private readonly factor: Factor) {
    const { analysis } = factor;
    const n = analysis.order;
    [this.rows, this.columns, this.entries] = withArena((arena) => {
      const tree = analysis.layOut(arena);
      const stored = factor.storage.holdIn(arena);
      const [labels, entries] = [allocateInts(arena, 2 * n), arena.allocate(32 * n)];
      kernelsFor(factor.entry).pivots({ stored, count: analysis.cost.fronts, labels, entries });
      const [pairs, unknowns] = [intsAt(labels, 2 * n), intsAt(tree.unknowns, n)];
      const side = (k: number): Int32Array => unknowns.map((_, j) => pairs[2 * j + k]);
      return [
        gather(factor.rowOrder ?? unknowns, side(0)),
        gather(unknowns, side(1)),
        doublesAt(entries, 4 * n).slice(),
      ];
    });
  }

  /** Entry `k` of the diagonal of `D`, or the one below it. */
  entry(k: number, isBelow = false): Scalar {
    const at = 2 * k + Number(isBelow);
    return this.factor.entry.field === "complex"
      ? arithmeticOf("complex").get(this.entries, at)
      : this.entries[2 * at];
  }

  /** Calls `visit` with the first pivot, the determinant and the order of each block. */
  private forEachBlock(visit: (k: number, determinant: Scalar, order: number) => void): void {
    for (let k = 0; k < this.rows.length; k++) {
      const below = this.entry(k, true);
      if (abs(below) === 0) visit(k, this.entry(k), 1);
      else {
        const square = mul(below, this.factor.isHermitian ? conj(below) : below);
        visit(k, sub(mul(this.entry(k), this.entry(++k)), square), 2);
      }
    }
  }

  /** The pivots that are zero. */
  zeros(): number[] {
    const found: number[] = [];
    this.forEachBlock((k, determinant) => abs(determinant) === 0 && found.push(k));
    return found;
  }

  /** By Sylvester's law, that of `D` is that of the matrix. */
  inertia(): Inertia {
    const counts = { positive: 0, negative: 0, zero: 0 };
    this.forEachBlock((k, determinant, order) => {
      const lead = re(this.entry(k));
      if (order === 2 && re(determinant) < 0) {
        counts.positive++;
        counts.negative++;
      } else counts[lead > 0 ? "positive" : lead < 0 ? "negative" : "zero"] += order;
    });
    return counts;
  }

  /** The determinant of the matrix, taking the pivots to lie in the given `rows`. */
  logDeterminant(rows = this.rows): { logAbs: number; sign: Scalar } {
    const { rowScales, colScales } = this.factor;
    let logAbs = 0;
    let sign: Scalar = 1;
    this.forEachBlock((_, determinant) => {
      logAbs += Math.log(abs(determinant));
      sign = mul(sign, phase(determinant));
    });
    if (logAbs === -Infinity) return { logAbs, sign: 0 };
    for (let i = 0; i < rows.length; i++) logAbs -= Math.log(rowScales[i]) + Math.log(colScales[i]);
    return { logAbs, sign: mul(phase(sign), parityOf(rows) * parityOf(this.columns)) };
  }
}

/** The determinant of a permutation. */
function parityOf(order: Int32Array): number {
  const isSeen = new Uint8Array(order.length);
  let sign = 1;
  for (let start = 0; start < order.length; start++) {
    for (let i = order[start]; !isSeen[start] && i !== start; i = order[i]) {
      isSeen[i] = 1;
      sign = -sign;
    }
  }
  return sign;
}
