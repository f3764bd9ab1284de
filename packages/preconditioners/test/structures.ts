import { SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";

/** The sum of `weight · v vᵀ` over what `fill` adds. Negative unknowns are held, and zeros are not stored. */
function fromSprings(rows, fill) {
  const [rowIndices, colIndices, values] = [[], [], []];
  fill((weight, unknowns, v) => {
    for (const [p, i] of unknowns.entries()) {
      for (const [q, j] of unknowns.entries()) {
        if (i < 0 || j < 0 || v[p] * v[q] === 0) continue;
        rowIndices.push(i);
        colIndices.push(j);
        values.push(weight * v[p] * v[q]);
      }
    }
  });
  return SparseMatrix.fromTriplets({ rows, cols: rows, rowIndices, colIndices, values });
}

/** Visits the bars along `steps` in a box of nodes. The nodes behind its first face are negative. */
function eachBar([length, side], steps, visit) {
  const node = (x, y, z) => (x * side + y) * side + z;
  for (let x = -1; x < length; x++) {
    for (let t = 0; t < side ** 2; t++) {
      const from = [x, Math.floor(t / side), t % side];
      for (const step of steps) {
        const to = from.map((place, axis) => place + step[axis]);
        if (to.every((place, axis) => place >= 0 && place < (axis ? side : length)))
          visit(node(...from), node(...to), step, from);
      }
    }
  }
}

const EDGES = [0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis)));
const DIAGONALS = [1, -1].flatMap((s) => [
  [1, s, 0],
  [1, 0, s],
  [0, 1, s],
]);

/** A square grid whose conductances are spread at random over some orders, held at one side. */
export function resistors(side, orders = 4) {
  return fromSprings(side ** 2, (add) => {
    for (let i = 0; i < side ** 2; i++) {
      add(10 ** (orders * Math.abs(randomAt(1, i))), [i, i - side], [1, -1]);
      if (i % side > 0) add(10 ** (orders * Math.abs(randomAt(2, i))), [i, i - 1], [1, -1]);
    }
  });
}

/** A box of springs along edges and face diagonals, held at one face. */
export function truss(length, side, stiffness = () => 1) {
  return fromSprings(3 * length * side ** 2, (add) =>
    eachBar([length, side], [...EDGES, ...DIAGONALS], (p, q, step, from) => {
      const unknowns = [p, q].flatMap((node) => [3 * node, 3 * node + 1, 3 * node + 2]);
      const weight = stiffness(from, step) / Math.hypot(...step) ** 2;
      add(weight, unknowns, [...step, ...step.map((part) => -part)]);
    }),
  );
}

/** A cube of slender beams with six unknowns a node, held at one face. */
export function frame(side, bending = 1e-3) {
  return fromSprings(6 * side ** 3, (add) =>
    eachBar([side, side], EDGES, (p, q, step) => {
      const along = step.indexOf(1);
      const ends = (unknown) => [6 * p + unknown, 6 * q + unknown];
      add(1, ends(along), [1, -1]);
      for (const axis of [0, 1, 2]) add(bending, ends(3 + axis), [1, -1]);
      for (const [k, half] of [0.5, -0.5].entries()) {
        const [across, about] = [(along + 1 + k) % 3, (along + 2 - k) % 3];
        add(12 * bending, [...ends(across), ...ends(3 + about)], [1, -1, half, half]);
      }
    }),
  );
}
