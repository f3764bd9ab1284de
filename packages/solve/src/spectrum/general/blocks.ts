// In block triangular form, the eigenvalues are those of the diagonal blocks, whatever lies above them.
// Each block is balanced and solved apart.
import { norm, type Scalar, type Vector } from "@favard/kernels";
import {
  abs,
  addCsr,
  arithmeticOf,
  type Csr,
  csrOf,
  dataOf,
  div,
  filterCsr,
  findEntry,
  promoteCsr,
  sparseOf,
  wrap,
} from "@favard/kernels/internal-data";
import { applyOperator, largestOf, zeros } from "../../inspect/vectors";
import { divided, randomVector, scatter } from "../columns";
import type { Factorer } from "../factors";
import { shifted } from "../pencil";
import type { Entries } from "../scaling";
import type { Estimate } from "../verdict";
import { balanced, balancingExponents } from "./balance";
import { strongComponents } from "./components";
import { type Problem, problemOf } from "./problem";

/** A vector is rescaled once an entry exceeds this. */
const HUGE = 2 ** 300;
/** A vector whose residual exceeds this share of its terms has suffered from the undoing of a scaling. */
const SPOILT = 2 ** -36;

function sizesOfEntries(A: Csr): Csr {
  const { abs } = arithmeticOf(A.field);
  return { ...A, field: "real", data: Float64Array.from(A.colIndices, (_, k) => abs(A.data, k)) };
}

/** A diagonal block of more than one unknown. */
interface Block {
  readonly entries: Entries;
  readonly exponents: Float64Array;
  /** The balanced block. */
  readonly problem: Problem;
}

/** A problem in block upper triangular form. */
export class Blocks {
  /** The unknowns of each block. */
  readonly members: readonly Int32Array[];
  private readonly links: Csr;
  private readonly blocks = new Map<number, Block>();
  private readonly places: Int32Array;

  constructor(
    private readonly entries: Entries,
    private readonly hasMass: boolean,
  ) {
    const sizes = hasMass
      ? addCsr(sizesOfEntries(entries.A), sizesOfEntries(entries.M))
      : sizesOfEntries(entries.A);
    this.links = filterCsr(sizes, (i, j, k) => i !== j && sizes.data[k] > 0);
    this.members = strongComponents(this.links);
    this.places = new Int32Array(sizes.rows);
    for (const members of this.members) for (const [k, i] of members.entries()) this.places[i] = k;
  }

  /** The balanced problem of block `b`. */
  problemOf(b: number): Problem {
    return this.blockOf(b).problem;
  }

  /** The eigenvalue of a block of one unknown. */
  singleValue(b: number): Estimate {
    const [i] = this.members[b];
    const [a, m] = [this.entries.A, this.entries.M].map((A) => {
      const at = findEntry(A, i, i);
      return at < 0 ? 0 : arithmeticOf(A.field).get(A.data, at);
    });
    const value = div(a, m);
    return { value, error: Number.EPSILON * abs(value), floor: 2 * Number.EPSILON * abs(value) };
  }

  /** The eigenvector of the whole problem for `value` of block `b`, in which its balanced vector is `own`. */
  vectorOf(b: number, value: Scalar, own: Vector | undefined, factorer: Factorer): Vector {
    const arithmetic = arithmeticOf("complex");
    const x = zeros(this.links.rows, "complex");
    scatter(
      own ? this.unbalanced(b, value, own, factorer) : Float64Array.of(1),
      this.members[b],
      x,
    );
    if (b === 0) return x;
    const [S, data] = [promoteCsr(shifted(this.entries, value), "complex"), dataOf(x)];
    for (let c = b - 1; c >= 0; c--) {
      const members = this.members[c];
      const rest = new Float64Array(2 * members.length);
      for (const [row, i] of members.entries()) {
        for (let k = S.rowPointers[i]; k < S.rowPointers[i + 1]; k++)
          arithmetic.subtractProduct(rest, row, S.data, k, data, S.colIndices[k]);
      }
      if (rest.every((entry) => entry === 0)) continue;
      const part = this.solveIn(c, S, value, wrap(rest, "complex"), factorer);
      scatter(part, members, x);
      if (largestOf(part) > HUGE) arithmetic.divide(x.length, largestOf(part), data, 0);
    }
    return divided(x);
  }

  /** Solves with block `c` of `S = A − value M`. If `value` is its eigenvalue too, it is moved by a rounding error. */
  private solveIn(c: number, S: Csr, value: Scalar, rhs: Vector, factorer: Factorer): Vector {
    const [i, other] = this.members[c];
    if (other !== undefined) {
      const { inverse } =
        problemOf(this.blockOf(c).entries, this.hasMass).invert?.(factorer, value) ?? {};
      return inverse ? applyOperator(inverse, rhs) : rhs;
    }
    const { get, norm } = arithmeticOf("complex");
    const [start, at] = [S.rowPointers[i], findEntry(S, i, i)];
    const pivot = at < 0 ? 0 : get(S.data, at);
    const least =
      Number.EPSILON * (abs(value) || norm(S.rowPointers[i + 1] - start, S.data, start));
    return divided(rhs, abs(pivot) > 0 ? pivot : least);
  }

  private unbalanced(b: number, value: Scalar, own: Vector, factorer: Factorer): Vector {
    const { entries, exponents } = this.blockOf(b);
    if (exponents.every((exponent) => exponent === 0)) return own;
    const data = dataOf(own);
    const top = data.reduce(
      (most, entry, k) => Math.max(most, Math.log2(Math.abs(entry)) + exponents[k >> 1]),
      -Infinity,
    );
    const x = divided(
      wrap(
        data.map(
          (entry, k) => entry && entry * 2 ** Math.min(1023, exponents[k >> 1] - Math.round(top)),
        ),
        "complex",
      ),
    );
    const S = sparseOf(shifted(entries, value));
    const residualOf = (v: Vector): number => norm(S.multiply(v));
    const moduli = Float64Array.from(exponents, (_, i) =>
      arithmeticOf("complex").abs(dataOf(x), i),
    );
    if (residualOf(x) <= SPOILT * norm(sparseOf(sizesOfEntries(csrOf(S))).multiply(moduli)))
      return x;
    // Entries that were lost in rounding may now be the largest. Inverse iteration finds them again.
    const { inverse } = problemOf(entries, this.hasMass).invert?.(factorer, value) ?? {};
    const random = randomVector(x.length, 1, "complex");
    // The solve may grow a vector by more than the range of doubles above 1.
    const starts = [x, random, divided(random, HUGE ** 3)];
    const candidates = starts.map((start) =>
      inverse ? divided(applyOperator(inverse, start)) : x,
    );
    return candidates.reduce(
      (best, next) =>
        Number.isFinite(norm(next)) && residualOf(next) < residualOf(best) / 16 ? next : best,
      x,
    );
  }

  /** Block `b` of `A`. */
  private partOf(A: Csr, b: number): Csr {
    const members = this.members[b];
    if (members.length === A.rows) return A;
    const { width, field } = arithmeticOf(A.field);
    const [columns, values]: number[][] = [[], []];
    const rowPointers = new Int32Array(members.length + 1);
    for (const [row, i] of members.entries()) {
      for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
        const place = this.places[A.colIndices[k]];
        if (members[place] !== A.colIndices[k]) continue;
        columns.push(place);
        for (let part = 0; part < width; part++) values.push(A.data[width * k + part]);
      }
      rowPointers[row + 1] = columns.length;
    }
    const shape = { rows: members.length, cols: members.length, field };
    return {
      ...shape,
      rowPointers,
      colIndices: Int32Array.from(columns),
      data: Float64Array.from(values),
    };
  }

  private blockOf(b: number): Block {
    const known = this.blocks.get(b);
    if (known) return known;
    const entries = { A: this.partOf(this.entries.A, b), M: this.partOf(this.entries.M, b) };
    const exponents = balancingExponents(this.partOf(this.links, b));
    const problem = problemOf(
      { A: balanced(entries.A, exponents), M: balanced(entries.M, exponents) },
      this.hasMass,
    );
    this.blocks.set(b, { entries, exponents, problem });
    return { entries, exponents, problem };
  }
}
