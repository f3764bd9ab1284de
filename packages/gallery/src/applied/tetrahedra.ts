// Linear finite elements on a box of cubes, each cut into six tetrahedra around its long diagonal.
import { DenseMatrix, type SparseMatrix } from "@favard/kernels";
import { allocateCsr, sparseOf } from "@favard/kernels/internal-data";
import type { GridShape } from "../grid/stencil";

/** The integral over one tetrahedron that couples two of its corners, from their gradients. */
export type Form = (
  test: readonly number[],
  trial: readonly number[],
  r: number,
  c: number,
) => number;

/** Each tetrahedron is a walk along the three axes, in one of these orders. */
const WALKS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** The 3×3 blocks that couple a node to its neighbours, by their offsets, given which cubes touch it. */
function stencilOf(
  form: Form,
  hasCube: (corner: readonly number[]) => boolean,
): { offset: number[]; block: Float64Array }[] {
  const entries = new Map<number, { offset: number[]; block: Float64Array }>();
  for (const walk of WALKS) {
    const corners = [0, 1, 2, 3].map((steps) =>
      [0, 1, 2].map((axis) => Number(walk.indexOf(axis) < steps)),
    );
    const gradients = [0, 1, 2, 3].map((k) =>
      [0, 1, 2].map((axis) => Number(axis === walk[k - 1]) - Number(axis === walk[k])),
    );
    for (const [p, own] of corners.entries()) {
      for (const [q, other] of hasCube(own) ? corners.entries() : []) {
        const offset = other.map((value, axis) => value - own[axis]);
        const key = offset[0] + 3 * offset[1] + 9 * offset[2];
        const entry = entries.get(key) ?? { offset, block: new Float64Array(9) };
        for (let t = 0; t < 9; t++)
          entry.block[t] += form(gradients[p], gradients[q], Math.floor(t / 3), t % 3) / 6;
        entries.set(key, entry);
      }
    }
  }
  return [...entries].sort(([a], [b]) => a - b).map(([, entry]) => entry);
}

/**
 * The matrix of `form` for three unknowns a node, on cubes of side 1. A further layer of nodes,
 * before the first along the first axis, is held fixed.
 */
export function assembleOnTetrahedra(shape: GridShape, form: Form): SparseMatrix<"real"> {
  const [nx, ny, nz] = shape;
  const nodes = nx * ny * nz;
  const A = allocateCsr(3 * nodes, 3 * nodes, "real", 9 * 15 * nodes);
  const stencils: ReturnType<typeof stencilOf>[] = [];
  let size = 0;
  for (let node = 0; node < nodes; node++) {
    const index = [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))];
    const kind = index.reduce(
      (sum, i, axis) => 4 * sum + Number(i === 0) + 2 * Number(i === shape[axis] - 1),
      0,
    );
    const hasCube = (corner: readonly number[]): boolean =>
      corner.every((side, axis) =>
        side ? axis === 0 || index[axis] > 0 : index[axis] < shape[axis] - 1,
      );
    stencils[kind] ??= stencilOf(form, hasCube).filter(({ offset }) => index[0] + offset[0] >= 0);
    for (let r = 0; r < 3; r++) {
      for (const { offset, block } of stencils[kind]) {
        const first = 3 * (node + offset[0] + nx * (offset[1] + ny * offset[2]));
        for (let c = 0; c < 3; c++, size++) {
          A.colIndices[size] = first + c;
          A.data[size] = block[3 * r + c];
        }
      }
      A.rowPointers[3 * node + r + 1] = size;
    }
  }
  return sparseOf({
    ...A,
    colIndices: A.colIndices.subarray(0, size),
    data: A.data.subarray(0, size),
  });
}

/** The positions of the nodes of `assembleOnTetrahedra`, a row for each. */
export function positionsOf([nx, ny, nz]: GridShape): DenseMatrix<"real"> {
  const nodes = nx * ny * nz;
  const positions = DenseMatrix.zeros(nodes, 3);
  for (let node = 0; node < nodes; node++) {
    positions.data[node] = (node % nx) + 1;
    positions.data[nodes + node] = Math.floor(node / nx) % ny;
    positions.data[2 * nodes + node] = Math.floor(node / (nx * ny));
  }
  return positions;
}
