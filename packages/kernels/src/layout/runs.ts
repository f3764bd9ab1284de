// A triangle by rows, in the order of the sweep. `assembly/triangular/rows.ts` describes the form.
import { type Address, NOWHERE, past } from "../runtime/record";
import { arithmeticOf } from "../scalar/arithmetic";
import type { VectorSpace } from "../space/vector-space";
import { type Csr, findEntry } from "../sparse/csr";
import { modeOf } from "./product";
import type { Piece, StoredPieces } from "./sweep";

const KINDS = ["Real", "Mixed", "Complex"];
/** The rows in each call of `writeRows`. Engines optimise a function that is called often sooner. */
const TURN = 256;

/** Entries that lie inside the triangle and not next to the diagonal. */
function countDistant({ rows, rowPointers, colIndices }: Csr, direction: number): number {
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    const end = rowPointers[i + 1];
    let k = direction > 0 ? start : end - 1;
    if (direction > 0) while (k < end && colIndices[k] < i - 1) k++;
    else while (k >= start && colIndices[k] > i + 1) k--;
    count += direction > 0 ? k - start : end - 1 - k;
  }
  return count;
}

/** Where the next row goes, as indices of entries of `f64` and of words of `u32`. */
interface Cursor {
  value: number;
  column: number;
}

/** Stores the rows from `first` to just before `stop`. */
function writeRows(
  A: Csr,
  first: number,
  stop: number,
  unit: boolean,
  space: VectorSpace,
  cursor: Cursor,
): void {
  const { rowPointers, colIndices, data } = A;
  const { f64, u32 } = space.arena.heap;
  const arithmetic = arithmeticOf(A.field);
  const isReal = A.field === "real";
  const direction = first < stop ? 1 : -1;
  const shift = space.field === "complex" ? 4 : 3;
  // As integers, or the engine would keep these indices as doubles.
  let value = cursor.value | 0;
  let column = cursor.column | 0;
  let group = -1;
  for (let i = first | 0; i !== stop; i += direction) {
    const lead = unit ? value : value++;
    const header = column;
    column += 2;
    // The entries farthest from the diagonal come first: theirs are the oldest unknowns.
    const end = direction > 0 ? rowPointers[i + 1] : rowPointers[i] - 1;
    let k = direction > 0 ? rowPointers[i] : rowPointers[i + 1] - 1;
    for (; k !== end && Math.imul(i - colIndices[k], direction) > 1; k += direction) {
      u32[column++] = (colIndices[k] - i) << shift;
      if (isReal) f64[value++] = data[k];
      else arithmetic.copy(f64, value++, data, k);
    }
    u32[header] = 1;
    u32[header + 1] = column - header - 2;
    // A row with the stencil of the one before joins that one's group.
    let word = header + 1;
    if (group >= 0) while (word < column && u32[word] === u32[word - header + group]) word++;
    if (word < column) group = header;
    else {
      u32[group]++;
      column = header;
    }
    const hasNeighbour = k !== end && colIndices[k] === i - direction;
    if (isReal) f64[value++] = hasNeighbour ? data[k] : 0;
    else if (hasNeighbour) arithmetic.copy(f64, value++, data, k);
    else arithmetic.set(f64, value++, 0);
    if (unit) continue;
    if (hasNeighbour) k += direction;
    if (isReal) {
      const inverse = 1 / data[k];
      f64[lead] = inverse;
      for (let entry = lead + 1; entry < value; entry++) f64[entry] *= inverse;
    } else {
      arithmetic.invert(f64, lead, data, k);
      for (let entry = lead + 1; entry < value; entry++) arithmetic.multiply(f64, entry, f64, lead);
    }
  }
  cursor.value = value;
  cursor.column = column;
}

/** Stores the rows of each of `pieces`. */
export function storeRuns(
  A: Csr,
  direction: number,
  unit: boolean,
  pieces: readonly Piece[],
  space: VectorSpace,
): StoredPieces {
  const { arena } = space;
  const entryBytes = space.field === "complex" ? 16 : 8;
  const valueBytes = 8 * arithmeticOf(A.field).width;
  const distant = countDistant(A, direction);
  const cursor = {
    value: arena.allocate(valueBytes * (distant + (unit ? 1 : 2) * A.rows)) / valueBytes,
    column: arena.allocate(4 * (distant + 2 * A.rows)) / 4,
  };
  let at = arena.allocate(6 * pieces.reduce((sum, { runs }) => sum + runs.length, 0));
  const addresses = pieces.map(({ runs }) => {
    const [values, columns] = [cursor.value * valueBytes, 4 * cursor.column] as Address[];
    const own = {
      first: at,
      last: past(at, 6 * runs.length),
      values,
      columns,
      columnsEnd: NOWHERE,
    };
    for (let k = 0; k < runs.length; k += 2, at = past(at, 12)) {
      const [first, stop] = [runs[k], runs[k + 1]];
      const continues = findEntry(A, first, first - direction) >= 0;
      arena.heap.u32.set([first * entryBytes, stop * entryBytes, Number(continues)], at / 4);
      for (let i = first, next = i; i !== stop; i = next) {
        next = i + direction * Math.min(TURN, Math.abs(stop - i));
        writeRows(A, i, next, unit, space, cursor);
      }
    }
    return own;
  });
  const form = {
    kind: KINDS.indexOf(modeOf(A.field, space)),
    isBackward: direction < 0,
    isUnit: unit,
  };
  return { form, addresses, work: distant + 2 * space.doubles };
}
