import { DenseMatrix, type Scalar } from "@favard/kernels";
import { abs, add, div, mul, sub } from "@favard/kernels/internal-data";
import { divideSeries, lastDerivative } from "../derivative";
import { finiteEigenvalues, polishRoots } from "./roots";
import { fieldOfAll } from "./vectors";

/** `Σ wⱼ fⱼ / (z − zⱼ)` over `Σ wⱼ / (z − zⱼ)`, which is `fⱼ` at `zⱼ`. No weight is zero. */
export interface Barycentric {
  readonly nodes: readonly Scalar[];
  readonly values: readonly Scalar[];
  readonly weights: readonly Scalar[];
}

/** The value of `r` at `z`. */
export function barycentricAt({ nodes, values, weights }: Barycentric, z: Scalar): Scalar {
  let top: Scalar = 0;
  let bottom: Scalar = 0;
  for (let j = 0; j < nodes.length; j++) {
    const term = div(weights[j], sub(z, nodes[j]));
    if (!Number.isFinite(abs(term)))
      return typeof z === "number" ? values[j] : add(values[j], { re: 0, im: 0 });
    top = add(top, mul(term, values[j]));
    bottom = add(bottom, term);
  }
  return div(top, bottom);
}

/** The index of the point nearest `z`. */
export function nearest(points: readonly Scalar[], z: Scalar): number {
  let [index, least] = [0, Infinity];
  for (let i = 0; i < points.length; i++) {
    const distance = abs(sub(points[i], z));
    if (distance < least) [index, least] = [i, distance];
  }
  return index;
}

/**
 * A derivative of `r` at `z`. Both sums are multiplied by `z − zₘ` for the nearest node, so that
 * their Taylor series lose nothing at or near it.
 */
export function barycentricDerivative(r: Barycentric, z: Scalar, order: number): Scalar {
  if (order === 0) return barycentricAt(r, z);
  const { nodes, values, weights } = r;
  const m = nearest(nodes, z);
  const [top, bottom] = [0, 1].map(() => Array<Scalar>(order + 1).fill(mul(0, z)));
  bottom[0] = weights[m];
  for (const [j, node] of nodes.entries()) {
    if (j === m) continue;
    const fraction = div(weights[j], sub(z, node));
    let tail = mul(fraction, sub(node, nodes[m]));
    for (let t = 0; t <= order; t++, tail = div(tail, sub(node, z))) {
      const term = t === 0 ? mul(fraction, sub(z, nodes[m])) : tail;
      top[t] = add(top[t], mul(term, sub(values[j], values[m])));
      bottom[t] = add(bottom[t], term);
    }
  }
  return lastDerivative(divideSeries(top, bottom));
}

/** `Σ cⱼ / (z − zⱼ)`, its derivative, and the sum of the sizes of its terms. */
function fractionsAt(
  nodes: readonly Scalar[],
  c: readonly Scalar[],
  z: Scalar,
): { value: Scalar; slope: Scalar; size: number } {
  const sums = { value: 0 as Scalar, slope: 0 as Scalar, size: 0 };
  for (const [j, node] of nodes.entries()) {
    const term = div(c[j], sub(z, node));
    sums.value = add(sums.value, term);
    sums.slope = sub(sums.slope, div(term, sub(z, node)));
    sums.size += abs(term);
  }
  return sums;
}

/** The zeros of `Σ cⱼ / (z − zⱼ)`, which are the eigenvalues of an arrowhead pencil. */
function zerosOfFractions(nodes: readonly Scalar[], c: readonly Scalar[]): Scalar[] {
  const m = nodes.length;
  const [reach, largest] = [nodes, c].map((entries) => Math.max(...entries.map(abs)));
  if (m < 2 || largest === 0) return [];
  const [A, B] = [
    DenseMatrix.zeros(m + 1, m + 1, fieldOfAll([...nodes, ...c])),
    DenseMatrix.identity(m + 1),
  ];
  B.set(0, 0, 0);
  for (const [j, node] of nodes.entries()) {
    // The row and the column share each coefficient, which balances the pencil.
    const root = Math.sqrt(abs(c[j]) / largest);
    A.set(0, j + 1, root && div(c[j], largest * root));
    A.set(j + 1, 0, root);
    A.set(j + 1, j + 1, div(node, reach));
  }
  const guesses = finiteEigenvalues(A, B, m - 1).map((z) => mul(reach, z));
  return polishRoots(guesses, (z) => {
    const { value, slope, size } = fractionsAt(nodes, c, z);
    if (abs(value) <= 4 * Number.EPSILON * size) return 0;
    return div(
      1,
      nodes.reduce((sum, node) => add(sum, div(1, sub(z, node))), div(slope, value)),
    );
  });
}

function numeratorOf({ values, weights }: Barycentric): Scalar[] {
  return weights.map((weight, j) => mul(weight, values[j]));
}

/** The finite poles of `r`. */
export function barycentricPoles(r: Barycentric): Scalar[] {
  return zerosOfFractions(r.nodes, r.weights);
}

/** The finite zeros of `r`. */
export function barycentricZeros(r: Barycentric): Scalar[] {
  return zerosOfFractions(r.nodes, numeratorOf(r));
}

/** The residue of `r` at each of its simple `poles`; zero at one that rounds to a node. */
export function barycentricResidues(r: Barycentric, poles: readonly Scalar[]): Scalar[] {
  const top = numeratorOf(r);
  return poles
    .map((pole) =>
      div(fractionsAt(r.nodes, top, pole).value, fractionsAt(r.nodes, r.weights, pole).slope),
    )
    .map((residue) => (Number.isFinite(abs(residue)) ? residue : 0));
}
