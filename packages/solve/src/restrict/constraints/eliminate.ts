// Gauss–Jordan elimination on the short constraints. Each one makes an unknown, its _slave_, a
// combination of others, the _masters_.
import type { Scalar } from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  type Csr,
  canonicalize,
  div,
  mul,
  neg,
  RowWriter,
} from "@favard/kernels/internal-data";

/** A slave has at most this many masters, since they all become neighbours in the matrix. */
const SHORT = 16;
/** A sum that is a smaller share of its terms is taken for zero. */
const CANCELLED = 2 ** -36;
/** A slave's coefficient is at least this share of the largest in its row. */
const THRESHOLD = 0.1;
/** For each entry of the constraints, so many slaves may be rewritten when a master turns slave. */
const REWRITES = 16;

/** The coefficient of each unknown. */
type Combination = Map<number, Scalar>;

/** What elimination makes of `C x = 0`. The rows that are not listed follow from the others. */
export interface Elimination {
  /** The rows that were eliminated, and the slave of each. */
  readonly rows: Int32Array;
  readonly slaves: Int32Array;
  /** `x = T z` obeys those rows for any `z`. The columns of the slaves are empty. */
  readonly T: Csr;
  /** The rows that were too long, and the same in terms of the masters. */
  readonly longRows: readonly number[];
  readonly long: Csr;
}

class Slaves {
  readonly masters = new Map<number, Combination>();
  private readonly dependants = new Map<number, Set<number>>();

  /** `row` with the masters of each slave in its place. */
  substituted(row: Combination): Combination {
    const sums: Combination = new Map();
    const terms = new Map<number, number>();
    function include(j: number, term: Scalar): void {
      sums.set(j, add(sums.get(j) ?? 0, term));
      terms.set(j, (terms.get(j) ?? 0) + abs(term));
    }
    for (const [j, coefficient] of row) {
      const masters = this.masters.get(j);
      if (!masters) include(j, coefficient);
      else for (const [k, share] of masters) include(k, mul(coefficient, share));
    }
    for (const [j, size] of terms) if (abs(sums.get(j) ?? 0) <= CANCELLED * size) sums.delete(j);
    return sums;
  }

  countDependants(master: number): number {
    return this.dependants.get(master)?.size ?? 0;
  }

  /** Whether solving `row` for `j` would leave every slave with few masters. */
  staysShort(row: Combination, j: number): boolean {
    if (row.size <= 2) return true;
    const isShort = (masters: Combination = new Map()): boolean =>
      new Set([...masters.keys(), ...row.keys()]).size <= SHORT + 1;
    return [...(this.dependants.get(j) ?? [])].every((slave) => isShort(this.masters.get(slave)));
  }

  /** Solves `row` for `j`, and rewrites the slaves that depended on it. */
  enslave(row: Combination, j: number): void {
    const pivot = neg(row.get(j) ?? 1);
    row.delete(j);
    for (const [k, coefficient] of row) row.set(k, div(coefficient, pivot));
    this.assign(j, row);
    for (const slave of this.dependants.get(j) ?? [])
      this.assign(slave, this.substituted(this.masters.get(slave) ?? new Map()));
    this.dependants.delete(j);
  }

  private assign(slave: number, masters: Combination): void {
    this.masters.set(slave, masters);
    for (const k of masters.keys())
      this.dependants.set(k, (this.dependants.get(k) ?? new Set<number>()).add(slave));
  }
}

/** The matrix with the field and the columns of `C` whose rows are given. An absent one is that of the identity. */
function matrixOf(C: Csr, rows: number, rowAt: (i: number) => Combination | undefined): Csr {
  const writer = new RowWriter(rows, C.cols, C.field, rows);
  const [one, entry] = [Float64Array.of(1, 0), new Float64Array(2)];
  for (let i = 0; i < rows; i++) {
    const row = rowAt(i);
    if (!row) writer.push(i, one, 0);
    else {
      for (const [j, value] of row) {
        arithmeticOf(C.field).set(entry, 0, value);
        writer.push(j, entry, 0);
      }
    }
    writer.endRow();
  }
  return canonicalize(writer.finish());
}

/** Eliminates what is short of `C`, which has no entries at fixed unknowns. `weights` take their units out. */
export function eliminateShort(C: Csr, weights: Float64Array): Elimination {
  const { rowPointers, colIndices, data } = C;
  const arithmetic = arithmeticOf(C.field);
  const table = new Slaves();
  const lengthOf = (i: number): number => rowPointers[i + 1] - rowPointers[i];
  function rowAt(i: number): Combination {
    const row: Combination = new Map();
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
      row.set(colIndices[k], arithmetic.get(data, k));
    return table.substituted(row);
  }
  /** Of the large coefficients, that of the unknown on which the fewest depend. */
  function slaveOf(row: Combination): number {
    const sizeOf = (j: number): number => abs(row.get(j) ?? 0) / weights[j];
    const unknowns = [...row.keys()].sort((j, k) => sizeOf(k) - sizeOf(j));
    return unknowns
      .filter((j) => sizeOf(j) >= THRESHOLD * sizeOf(unknowns[0]))
      .reduce((j, k) => (table.countDependants(k) < table.countDependants(j) ? k : j));
  }

  const [rows, longRows]: number[][] = [[], []];
  let rewrites = REWRITES * colIndices.length;
  for (const i of [...Array(C.rows).keys()].sort((a, b) => lengthOf(a) - lengthOf(b))) {
    const row = rowAt(i);
    if (row.size === 0) continue;
    const j = row.size <= SHORT + 1 ? slaveOf(row) : -1;
    if (j < 0 || table.countDependants(j) > rewrites || !table.staysShort(row, j)) longRows.push(i);
    else {
      rewrites -= table.countDependants(j);
      table.enslave(row, j);
      rows.push(i);
    }
  }
  return {
    rows: Int32Array.from(rows),
    slaves: Int32Array.from(table.masters.keys()),
    T: matrixOf(C, C.cols, (j) => table.masters.get(j)),
    longRows,
    long: matrixOf(C, longRows.length, (k) => rowAt(longRows[k])),
  };
}
