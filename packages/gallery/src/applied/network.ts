import { SparseMatrix } from "@favard/kernels";
import {
  checkInteger,
  checkNonNegative,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { drawsFor, gaussian, type SeedOptions } from "../published/draws";

/** The options of `powerLawLaplacian`. */
export interface PowerLawOptions extends SeedOptions {
  /** The edges with which each vertex joins the graph. Default 4. */
  readonly links?: number;
  /** The standard deviation of the logarithms of the weights. Default 2. */
  readonly spread?: number;
}

/**
 * The Laplacian of a connected network with hubs: each new vertex links to earlier ones, in
 * proportion to the links that they have. The matrix is symmetric and singular, so a right-hand
 * side must sum to zero.
 *
 * @example
 * powerLawLaplacian(100_000, { seed: 7 });
 * @see Barabási and Albert, "Emergence of scaling in random networks" (1999)
 */
export function powerLawLaplacian(
  vertices: number,
  options: PowerLawOptions = {},
): SparseMatrix<"real"> {
  checkInteger("vertices", vertices, 2);
  const draw = drawsFor(options, { links: checkPositiveInteger, spread: checkNonNegative });
  const { links = 4, spread = 2 } = options;
  const edges = links * (vertices - 1);
  // A vertex is among the ends of the edges as often as it has links.
  const ends = new Int32Array(2 * edges);
  for (let edge = 0; edge < edges; edge++) {
    const earlier = edge - (edge % links);
    ends[2 * edge] = earlier / links + 1;
    ends[2 * edge + 1] = earlier === 0 ? 0 : ends[Math.floor(2 * earlier * draw())];
  }
  const [rowIndices, colIndices] = [new Int32Array(4 * edges), new Int32Array(4 * edges)];
  const values = new Float64Array(4 * edges);
  for (const [edge, normal] of gaussian(edges, draw).entries()) {
    for (let t = 0; t < 4; t++) {
      const [p, q] = [t >> 1, t & 1];
      rowIndices[4 * edge + t] = ends[2 * edge + p];
      colIndices[4 * edge + t] = ends[2 * edge + q];
      values[4 * edge + t] = (p === q ? 1 : -1) * Math.exp(spread * normal);
    }
  }
  return SparseMatrix.fromTriplets({
    rows: vertices,
    cols: vertices,
    rowIndices,
    colIndices,
    values,
  });
}
