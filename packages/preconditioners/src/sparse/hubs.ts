// A hub is a row or column far longer than the others. Work that is quadratic in a row's length is
// harmless elsewhere, but there it would outgrow everything else.
import { arithmeticOf, type Csr, filterCsr } from "@favard/kernels/internal-data";

/** A hub has more entries than this, and more than this many times the mean. */
const [LEAST_ENTRIES, LEAST_RATIO] = [100, 20];
/** The entries that stand in for a hub's row in a pattern. */
const STAND_INS = 32;

/** Says whether a row of `A` is a hub. */
export function hubsOf({ rows, rowPointers }: Csr): (row: number) => boolean {
  const longest = Math.max(LEAST_ENTRIES, (LEAST_RATIO * rowPointers[rows]) / rows);
  return (i) => rowPointers[i + 1] - rowPointers[i] > longest;
}

/** `A` with only the diagonal and the largest entries of each hub's row. */
export function thinHubs(A: Csr): Csr {
  const isHub = hubsOf(A);
  const { abs } = arithmeticOf(A.field);
  const kept = new Set<number>();
  for (let i = 0; i < A.rows; i++) {
    if (!isHub(i)) continue;
    const first = A.rowPointers[i];
    const entries = Array.from({ length: A.rowPointers[i + 1] - first }, (_, t) => first + t);
    entries.sort((p, q) => abs(A.data, q) - abs(A.data, p));
    for (const k of entries.slice(0, STAND_INS)) kept.add(k);
  }
  return kept.size === 0 ? A : filterCsr(A, (i, j, k) => i === j || !isHub(i) || kept.has(k));
}
