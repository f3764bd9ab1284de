// Assembling 10⁷ element entries, beside SciPy's conversion of the same triplets.
import { writeFileSync } from "node:fs";
import { SparseBuilder, SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { race, seconds } from "../measure";
import { runNewestScipy, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

interface Mesh {
  readonly name: string;
  /** Cells along each axis. */
  readonly cells: readonly number[];
  /** The elements in a cell, by its corners; bit `d` of a corner is its place along axis `d`. */
  readonly elements: readonly string[];
  readonly unknownsPerNode?: number;
  readonly isShuffled?: boolean;
}

const TETRAHEDRA = ["0137", "0157", "0237", "0267", "0457", "0467"];
const MESHES: readonly Mesh[] = [
  { name: "Triangles, 3×3", cells: [746, 745], elements: ["013", "023"] },
  { name: "Tetrahedra, 4×4", cells: [47, 47, 48], elements: TETRAHEDRA },
  { name: "The same, shuffled", cells: [47, 47, 48], elements: TETRAHEDRA, isShuffled: true },
  {
    name: "Elastic bricks, 24×24",
    cells: [26, 26, 26],
    elements: ["01234567"],
    unknownsPerNode: 3,
  },
];

/** The unknowns of each element. */
function connect({ cells, elements, unknownsPerNode = 1, isShuffled }: Mesh): number[][] {
  const [nx, ny, nz = 1] = cells;
  const all: number[][] = [];
  for (let cell = 0; cell < nx * ny * nz; cell++) {
    const [x, y, z] = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / nx / ny)];
    for (const corners of elements) {
      const nodes = Array.from(corners, Number).map(
        (c) => x + (c & 1) + (nx + 1) * (y + ((c >> 1) & 1) + (ny + 1) * (z + (c >> 2))),
      );
      const parts = Array.from({ length: unknownsPerNode }, (_, d) => d);
      all.push(nodes.flatMap((node) => parts.map((d) => unknownsPerNode * node + d)));
    }
  }
  if (!isShuffled) return all;
  const keyed = all.map((element, k) => ({ element, key: randomAt(1, k) }));
  return keyed.sort((a, b) => a.key - b.key).map(({ element }) => element);
}

/** As a finite-element code does it: one array for the unknowns, and one for the element's matrix. */
function fill(
  builder: SparseBuilder,
  unknowns: Int32Array,
  size: number,
  values: Float64Array,
): SparseMatrix {
  const [indices, block] = [new Int32Array(size), new Float64Array(size * size)];
  for (let p = 0, q = 0; p < unknowns.length; ) {
    for (let k = 0; k < size; k++) indices[k] = unknowns[p++];
    for (let k = 0; k < block.length; k++) block[k] = values[q++];
    builder.addBlock(indices, indices, block);
  }
  return builder.build();
}

function measure(mesh: Mesh): string[] {
  const elements = connect(mesh);
  const size = elements[0].length;
  const unknowns = Int32Array.from(elements.splice(0).flat());
  const n = unknowns.reduce((a, b) => Math.max(a, b)) + 1;
  const values = new Float64Array(unknowns.length * size).map((_, k) => (k % 97) - 40);
  const job = { n, size, elements: scratchPath("elements"), values: scratchPath("values") };
  writeFileSync(job.elements, unknowns);
  writeFileSync(job.values, values);
  const kept = new SparseBuilder(n, n);
  const A = fill(kept, unknowns, size, values);
  const triplets = {
    rows: n,
    cols: n,
    rowIndices: new Int32Array(values.length).map((_, k) => unknowns[Math.floor(k / size)]),
    colIndices: new Int32Array(values.length).map(
      (_, k) => unknowns[size * Math.floor(k / size ** 2) + (k % size)],
    ),
    values,
  };
  if (SparseMatrix.fromTriplets(triplets).subtract(A).norm() !== 0)
    throw new Error(`${mesh.name}: the triplets gave another matrix`);
  const { listed, first, refill } = race({
    listed: () => seconds(() => SparseMatrix.fromTriplets(triplets)),
    first: () => seconds(() => fill(new SparseBuilder(n, n), unknowns, size, values)),
    refill: () => seconds(() => fill(kept.reset(), unknowns, size, values)),
  });
  const peer = runNewestScipy<{ nnz: number; norm: number }>("scipy_assembly.py", job);
  if (peer && (peer.nnz !== A.nnz || Math.abs(peer.norm / A.norm() - 1) > 1e-9))
    throw new Error(`${mesh.name}: SciPy assembled another matrix`);
  const ours = [listed, first, refill].map(
    (time) => `${formatSeconds(time)}, ${formatRatio(peer?.seconds, time)}`,
  );
  return [mesh.name, formatSeconds(peer?.seconds), ...ours];
}

/** Prints this suite's table. */
export function run(): void {
  printTable("Assembling 10⁷ entries", [
    ["Elements", "SciPy", "fromTriplets", "SparseBuilder", "Refill"],
    ...MESHES.map(measure),
  ]);
}
