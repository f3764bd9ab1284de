import { SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { reverseCuthillMcKee } from "@favard/preconditioners";
import Delaunator from "delaunator";

/** `−Δu + u` by linear elements on the Delaunay mesh of `count` random points, in Cuthill–McKee order. */
export function unstructuredMesh(count: number): SparseMatrix {
  const points = new Float64Array(2 * count).map((_, k) => randomAt(1, k));
  const { triangles } = new Delaunator(points);
  const [rowIndices, colIndices, values]: number[][] = [[], [], []];
  for (let t = 0; t < triangles.length; t += 3) {
    const corners = [...triangles.subarray(t, t + 3)];
    const edge = (k: number, axis: number): number =>
      points[2 * corners[(k + 1) % 3] + axis] - points[2 * corners[(k + 2) % 3] + axis];
    const area = Math.abs(edge(0, 0) * edge(1, 1) - edge(0, 1) * edge(1, 0)) / 2;
    for (let entry = 0; entry < 9; entry++) {
      const [i, j] = [entry % 3, Math.floor(entry / 3)];
      rowIndices.push(corners[i]);
      colIndices.push(corners[j]);
      values.push(
        (edge(i, 0) * edge(j, 0) + edge(i, 1) * edge(j, 1)) / (4 * area) + (i === j ? area / 3 : 0),
      );
    }
  }
  const A = SparseMatrix.fromTriplets({ rows: count, cols: count, rowIndices, colIndices, values });
  return A.permute(reverseCuthillMcKee(A));
}
