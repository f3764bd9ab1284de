import { DenseMatrix, type Scalar } from "@favard/kernels";
import { abs, arithmeticOf, conj, phase } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { polar } from "../dense/bidiagonal";
import { scaleColumn } from "../matrix/columns";
import { HeapMatrix, reflectorOf } from "../matrix/heap-matrix";
import { product } from "../matrix/product";
import { rotateReal } from "../matrix/rotations";
import { NEGLIGIBLE } from "../scaling";
import { type CsBases, type CsForm, emptyForm } from "./cs-form";

/**
 * Brings all four blocks of a unitary matrix to real bidiagonal form at once. The leading block is
 * `p × q`, and no block has a side shorter than `q`. What lies beyond the form becomes the identity.
 *
 * @see Sutton, Computing the complete CS decomposition (2009)
 */
export function reduceToCsForm(
  Z: DenseMatrix,
  p: number,
  q: number,
): { form: CsForm; bases: Required<CsBases> } {
  const { rows: m, field } = Z;
  const arithmetic = arithmeticOf(field);
  const { width } = arithmetic;
  const [U1, U2, V1, V2] = [p, m - p, q, m - q].map((n) => DenseMatrix.identity(n, field));
  const form = emptyForm(q);
  const { a, b, f, g } = form;
  const W = Z.slice();
  // Each reflection leaves a phase, which moves into its basis at the end.
  const phases: [basis: DenseMatrix, column: number, phase: Scalar][] = [];
  withArena((arena) => {
    const work = new HeapMatrix(arena, W);
    const heaps = new Map([U1, U2, V1, V2].map((basis) => [basis, new HeapMatrix(arena, basis)]));

    /**
     * Reflects the part of a column or row `line` that `basis` serves onto its entry `k`, and makes
     * that entry positive. The basis starts at index `offset` of the matrix.
     */
    function gather(
      isRows: boolean,
      line: number,
      basis: DenseMatrix,
      offset: number,
      k: number,
    ): number {
      const [across, along] = isRows ? [1, m] : [m, 1];
      const { data } = work;
      const v = new Float64Array((basis.rows - k) * width);
      for (let i = k; i < basis.rows; i++) {
        const entry = arithmetic.get(data, (offset + i) * across + line * along);
        arithmetic.set(v, i - k, isRows ? entry : conj(entry));
      }
      const reflector = reflectorOf(v, field, offset + k);
      if (isRows) work.reflectRows(reflector, line);
      else work.reflectColumns(reflector);
      heaps.get(basis)?.reflectColumns({ ...reflector, start: k });
      const sign = abs(reflector.beta) < NEGLIGIBLE ? 1 : phase(reflector.beta);
      phases.push([basis, k, sign]);
      for (let t = 0; t < m; t++)
        arithmetic.divide(1, isRows ? sign : conj(sign), data, (offset + k) * across + t * along);
      return abs(reflector.beta);
    }

    for (let k = 0; k < q; k++) {
      [a[k], b[k]] = polar(gather(true, k, U1, 0, k), gather(true, k, U2, p, k));
      // Only the bottom row of the reflection [a b; b −a] is needed again.
      for (let part = 0; part < width; part++)
        rotateReal(work.data, k * width + part, (p + k) * width + part, m * width, m, -a[k], -b[k]);
      const right = gather(false, p + k, V2, q, k);
      if (k + 1 === q) break;
      [f[k], g[k]] = polar(right, gather(false, p + k, V1, 0, k + 1));
      rotateReal(work.data, (q + k) * m * width, (k + 1) * m * width, 1, m * width, f[k], g[k]);
    }
    for (const matrix of [work, ...heaps.values()]) matrix.save();
  });
  for (const [basis, column, sign] of phases) scaleColumn(basis, column, sign);

  const rest = DenseMatrix.zeros(m - 2 * q, m - 2 * q, field);
  for (let j = 0; j < rest.cols; j++) {
    for (let i = 0; i < rest.rows; i++)
      rest.set(j, i, conj(W.get(i < p - q ? q + i : 2 * q + i, 2 * q + j)));
  }
  V2.data.set(product(V2.slice(0, m - q, q), rest).data, q * (m - q) * width);
  return { form, bases: { U1, U2, V1, V2 } };
}
