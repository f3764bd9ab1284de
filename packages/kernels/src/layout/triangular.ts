import { arithmeticOf } from "../scalar/arithmetic";
import type { VectorSpace } from "../space/vector-space";
import type { Csr } from "../sparse/csr";
import { layOutLevels } from "./levels";
import { type Apply, modeOf } from "./product";

/** Which triangle of a matrix to solve with, and whether to take its diagonal as ones. */
export interface Triangle {
  readonly part: "lower" | "upper";
  readonly unit: boolean;
}

/** Entries that lie inside the triangle and not next to the diagonal. */
function countDistant({ rows, rowPointers, colIndices }: Csr, direction: number): number {
  let count = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      if ((i - colIndices[k]) * direction > 1) count++;
    }
  }
  return count;
}

/**
 * Lays out a triangle of the square matrix `A` for solves `y = T⁻¹ x`, where `y` may be `x`.
 * Rows must be sorted and, unless `unit`, have nonzero diagonal entries. The rest of `A` is ignored.
 */
export function layOutTriangular(A: Csr, triangle: Triangle, space: VectorSpace): Apply {
  return layOutLevels(A, triangle, space) ?? layOutRows(A, triangle, space);
}

/** Stores the rows in the order of the sweep. */
function layOutRows(A: Csr, { part, unit }: Triangle, space: VectorSpace): Apply {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const direction = part === "lower" ? 1 : -1;
  const entryBytes = space.field === "complex" ? 16 : 8;
  const valueBytes = 8 * arithmetic.width;
  const distant = countDistant(A, direction);
  const values = space.arena.allocate(valueBytes * (distant + (unit ? rows : 2 * rows)));
  const columns = space.arena.allocate(4 * (distant + rows));
  const { f64, u32 } = space.arena.heap;

  // As integers, or the engine would keep these indices as doubles.
  let value = (values / valueBytes) | 0;
  let column = (columns / 4) | 0;
  for (let i = direction > 0 ? 0 : rows - 1; i >= 0 && i < rows; i += direction) {
    const first = unit ? value : value++;
    const counter = column++;
    // The entries farthest from the diagonal come first: theirs are the oldest unknowns.
    const end = direction > 0 ? rowPointers[i + 1] : rowPointers[i] - 1;
    let k = direction > 0 ? rowPointers[i] : rowPointers[i + 1] - 1;
    for (; k !== end && (i - colIndices[k]) * direction > 1; k += direction) {
      u32[column++] = colIndices[k] * entryBytes;
      arithmetic.copy(f64, value++, data, k);
    }
    u32[counter] = column - counter - 1;
    if (k !== end && colIndices[k] === i - direction) {
      arithmetic.copy(f64, value++, data, k);
      k += direction;
    } else {
      arithmetic.set(f64, value++, 0);
    }
    if (unit) continue;
    arithmetic.invert(f64, first, data, k);
    for (let entry = first + 1; entry < value; entry++) arithmetic.multiply(f64, entry, f64, first);
  }

  const sweep = space.core.functions[`sweep${modeOf(A.field, space)}`];
  return (x, y) => {
    space.batch.finish();
    sweep(x, y, rows, direction < 0 ? 1 : 0, unit ? 1 : 0, values, columns);
  };
}
