// What a factorisation remembers of its matrix.

import { ArgumentRangeError, type Field } from "@favard/kernels";
import {
  addCsr,
  arithmeticOf,
  asCsr,
  type Csr,
  groupByRow,
  multiplyCsr,
  promoteCsr,
  transposeCsr,
} from "@favard/kernels/internal-data";
import type { Term } from "../columns/modify";
import type { Parts } from "./parts";

/** The columns of `W` that have entries. It takes no pass over the rows, which far outnumber those. */
function termsOf({ rows, rowPointers, colIndices, data, field }: Csr): Term[] {
  const { width } = arithmeticOf(field);
  const lists = new Map<number, [unknowns: number[], values: number[]]>();
  for (let k = 0, i = 0; k < colIndices.length; k++) {
    for (let end = rows; rowPointers[i + 1] <= k; ) {
      const middle = (i + end) >>> 1;
      if (rowPointers[middle] <= k) i = middle;
      else end = middle;
    }
    const list = lists.get(colIndices[k]) ?? [[], []];
    lists.set(colIndices[k], list);
    list[0].push(i);
    list[1].push(...data.subarray(width * k, width * (k + 1)));
  }
  return Array.from(lists.values(), ([unknowns, values]) => ({
    unknowns: Int32Array.from(unknowns),
    values: Float64Array.from(values),
  }));
}

/** The columns of the argument `W` of the call `name`, for these factors. */
export function checkTerms(
  name: string,
  factors: { readonly parts: Parts; readonly rows: number; readonly field: Field },
  given: unknown,
): Term[] {
  const { parts, rows, field } = factors;
  if (!parts.columns) {
    const expected = `a Cholesky or LDLᵀ factorisation, for ${name}`;
    throw new ArgumentRangeError(
      "F",
      expected,
      `${parts.name}, which takes the changed matrix through update`,
    );
  }
  const W = asCsr("W", given);
  if (W.rows !== rows) throw new ArgumentRangeError("W", `${rows} rows, as A has`, `${W.rows}`);
  if (W.field === "complex" && (field === "real" || !parts.columns().isHermitian))
    throw new ArgumentRangeError("W", `a real matrix, as A is ${field} symmetric`, "a complex one");
  return termsOf(promoteCsr(W, field));
}

/** `A + Σ sign · w wᴴ` */
export function withTerms(A: Csr, terms: readonly (Term & { readonly sign: number })[]): Csr {
  const shape = { rows: A.rows, cols: terms.length, field: A.field };
  const rowOf = Int32Array.from(terms.flatMap(({ unknowns }) => [...unknowns]));
  const colOf = Int32Array.from(terms.flatMap(({ unknowns }, j) => Array.from(unknowns, () => j)));
  const [W, signed] = [false, true].map((isSigned) => {
    const data = terms.flatMap(({ values, sign }) =>
      Array.from(values, (part) => (isSigned ? sign * part : part)),
    );
    return groupByRow(shape, rowOf, colOf, Float64Array.from(data));
  });
  return addCsr(A, multiplyCsr(signed, transposeCsr(W, true)));
}

/** A matrix, and the outer products that have been added since. Without its values, it is the pattern alone. */
export class Ledger {
  readonly hasValues: boolean;
  private pending: (Term & { readonly sign: number })[] = [];
  private pendingEntries = 0;

  /** It takes the arrays of `A` over. Its `data` may be empty. */
  constructor(private A: Csr) {
    this.hasValues = A.data.length >= A.colIndices.length;
  }

  add(terms: readonly Term[], sign: number): void {
    for (const term of terms) {
      this.pending.push({ ...term, sign });
      this.pendingEntries += term.unknowns.length;
    }
    // A sum takes a pass over the matrix, so it waits until the terms have cost as much.
    if (this.pendingEntries > this.A.rows) this.matrix();
  }

  matrix(): Csr {
    const { A, hasValues } = this;
    if (this.pending.length === 0) return A;
    const data = hasValues
      ? A.data
      : new Float64Array(arithmeticOf(A.field).width * A.colIndices.length);
    const sum = withTerms({ ...A, data }, this.pending);
    [this.pending, this.pendingEntries] = [[], 0];
    this.A = hasValues ? sum : { ...sum, data: A.data };
    return this.A;
  }
}
