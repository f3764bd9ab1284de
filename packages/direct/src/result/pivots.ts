// What the pivots of a factor tell about the matrix.

import type { Field, Scalar } from "@favard/kernels";
import {
  abs,
  arithmeticOf,
  conj,
  diagonalCsr,
  mul,
  phase,
  re,
  sub,
} from "@favard/kernels/internal-data";
import { type LayOut, productWith } from "@favard/kernels/internal-spaces";
import type { Scaling } from "../scaling/equilibrate";

/** How many eigenvalues of a Hermitian matrix have each sign. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

/** The blocks of `D`, in the order of elimination. */
export class Pivots {
  constructor(
    /** The row and the column of the matrix that hold each pivot. */
    readonly rows: Int32Array,
    readonly columns: Int32Array,
    /** For each, its entries on and below the diagonal, as complex numbers. */
    private readonly entries: Float64Array,
    /** The scales are those of the matrix that was factored, if it was scaled. */
    private readonly factor: Partial<Scaling> & {
      readonly field: Field;
      readonly isHermitian: boolean;
    },
  ) {}

  /** Entry `k` of the diagonal of `D`, or the one below it. */
  entry(k: number, isBelow = false): Scalar {
    const at = 2 * k + Number(isBelow);
    return this.factor.field === "complex"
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

  /** The pivots that are below `limit` but not zero, smallest first. Those of a 2×2 block have its size. */
  smallest(limit: number): { step: number; size: number }[] {
    const { entries } = this;
    const sizeAt = (at: number): number =>
      at < 0 ? 0 : Math.abs(entries[at]) + Math.abs(entries[at + 1]);
    const found: { step: number; size: number }[] = [];
    for (let step = 0; step < this.rows.length; step++) {
      const size = Math.max(sizeAt(4 * step - 2), sizeAt(4 * step), sizeAt(4 * step + 2));
      if (size > 0 && size < limit) found.push({ step, size });
    }
    return found.sort((a, b) => a.size - b.size);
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

  /** The determinant of the matrix, taking the pivots to lie in the given `rows`. If it `skipsZeros`, it is that without their rows and columns. */
  logDeterminant(rows = this.rows, skipsZeros = false): { logAbs: number; sign: Scalar } {
    const { rowScales, colScales } = this.factor;
    let logAbs = 0;
    let sign: Scalar = 1;
    this.forEachBlock((k, determinant) => {
      if (skipsZeros && abs(determinant) === 0) {
        logAbs += Math.log(rowScales?.[rows[k]] ?? 1) + Math.log(colScales?.[this.columns[k]] ?? 1);
        return;
      }
      logAbs += Math.log(abs(determinant));
      sign = mul(sign, phase(determinant));
    });
    if (logAbs === -Infinity) return { logAbs, sign: 0 };
    for (let i = 0; rowScales && colScales && i < rows.length; i++)
      logAbs -= Math.log(rowScales[i]) + Math.log(colScales[i]);
    return { logAbs, sign: mul(phase(sign), parityOf(rows) * parityOf(this.columns)) };
  }
}

/** `D` to the power −½, for positive pivots. A zero one counts as 1. */
export function inverseRoots(pivotsOf: () => Pivots): LayOut {
  return (domain, range, adjoint) => {
    const pivots = pivotsOf();
    const roots = Float64Array.from(pivots.rows, (_, k) => 1 / Math.sqrt(re(pivots.entry(k)) || 1));
    return productWith(diagonalCsr(roots, "real"))(domain, range, adjoint);
  };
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
