import { checkInteger } from "@favard/kernels/internal-checks";
import { allocateCsr, sparseOf } from "@favard/kernels/internal-data";
import { checkShape, type GridShape } from "../grid/stencil";
import type { LinearSystem } from "../published/system";

/** A system `[K Bᵀ; B 0]`. */
export interface SaddlePointSystem extends LinearSystem {
  /** The order of `K`. The unknowns from here on are those of the zero block. */
  readonly split: number;
}

/** Unknowns of one kind, on a grid of their own. */
interface Lattice {
  readonly first: number;
  readonly sizes: readonly number[];
  readonly strides: readonly number[];
  readonly count: number;
}

function latticeOf(first: number, sizes: readonly number[]): Lattice {
  const strides = [1, sizes[0], sizes[0] * sizes[1]];
  return { first, sizes, strides, count: strides[2] * sizes[2] };
}

function numberOf({ first, strides }: Lattice, index: readonly number[]): number {
  return first + index[0] + index[1] * strides[1] + index[2] * strides[2];
}

/**
 * Slow viscous flow in a box of unit cells, driven by its sliding lid, on a staggered grid. The
 * velocities on the cells' faces come first, an axis at a time, and then the cells' pressures. The
 * side where the first axis ends is open, so the symmetric matrix is indefinite and not singular.
 *
 * @example
 * stokesProblem([50, 50, 50]).A.rows; // 495000
 * @see Harlow and Welch, "Numerical calculation of time-dependent viscous incompressible flow of
 * fluid with free surface" (1965)
 */
export function stokesProblem(shape: GridShape): SaddlePointSystem {
  checkShape(shape);
  checkInteger("shape.length", shape.length, 2, 3);
  const axes = [...shape.keys()];
  const cells = [shape[0], shape[1], shape[2] ?? 1];
  const velocities: Lattice[] = [];
  let split = 0;
  for (const axis of axes) {
    velocities.push(latticeOf(split, cells.with(axis, cells[axis] - Number(axis > 0))));
    split += velocities[axis].count;
  }
  const pressures = latticeOf(split, cells);
  const n = split + pressures.count;
  const A = allocateCsr(n, n, "real", (2 * axes.length + 3) * n);
  const b = new Float64Array(n);
  let size = 0;
  const put = (column: number, value: number): void => {
    A.colIndices[size] = column;
    A.data[size++] = value;
  };

  function momentum(own: number, row: number, index: readonly number[]): void {
    const { sizes, strides } = velocities[own];
    let center = 0;
    for (const axis of axes) {
      // Along a wall the nearest velocity is half a cell away, and across it a whole one.
      const wall = axis === own ? 1 : 2;
      center +=
        (index[axis] > 0 ? 1 : wall) + (index[axis] < sizes[axis] - 1 ? 1 : axis > 0 ? wall : 0);
    }
    for (const axis of axes.toReversed()) if (index[axis] > 0) put(row - strides[axis], -1);
    put(row, center);
    for (const axis of axes) if (index[axis] < sizes[axis] - 1) put(row + strides[axis], -1);
    put(numberOf(pressures, index), -1);
    if (index[own] < cells[own] - 1) put(numberOf(pressures, index) + pressures.strides[own], 1);
    if (own === 0 && index[1] === cells[1] - 1) b[row] = 2;
  }

  function continuity(index: readonly number[]): void {
    for (const [axis, faces] of velocities.entries()) {
      if (index[axis] > 0) put(numberOf(faces, index) - faces.strides[axis], 1);
      if (index[axis] < faces.sizes[axis]) put(numberOf(faces, index), -1);
    }
  }

  for (const [kind, { first, count, sizes, strides }] of [...velocities, pressures].entries()) {
    for (let t = 0; t < count; t++) {
      const index = sizes.map((length, axis) => Math.floor(t / strides[axis]) % length);
      if (kind < axes.length) momentum(kind, first + t, index);
      else continuity(index);
      A.rowPointers[first + t + 1] = size;
    }
  }
  const stored = {
    ...A,
    colIndices: A.colIndices.subarray(0, size),
    data: A.data.subarray(0, size),
  };
  return { A: sparseOf(stored), b, split };
}
