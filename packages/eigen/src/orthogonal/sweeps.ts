// Each sweep works on an unreduced form, whose first pair is column `start` of the bases.
import type { DenseMatrix } from "@favard/kernels";
import { hypot } from "@favard/kernels/internal-data";
import { polar, smallerSingularValue } from "../dense/bidiagonal";
import { mixColumns } from "../matrix/rotations";
import { blocksOf, type CsBases, type CsForm, Interleaved } from "./cs-form";

/** A QR step on all four blocks at once, shifted by a singular value of a trailing corner. */
export function shiftedSweep(form: CsForm, bases: CsBases, start: number): void {
  const n = form.a.length;
  const [z11, z21, z12, z22] = blocksOf(form);
  const Z = new Interleaved(n, 2, bases, start);
  for (let k = 0; k < n; k++) {
    Z.set(2 * k, 2 * k, z11.alpha[k]);
    Z.set(2 * k + 1, 2 * k, z21.alpha[k]);
    Z.set(2 * k, 2 * k + 1, z12.alpha[k]);
    Z.set(2 * k + 1, 2 * k + 1, -z22.alpha[k]);
    if (k + 1 === n) break;
    Z.set(2 * k, 2 * k + 2, z11.beta[k]);
    Z.set(2 * k + 1, 2 * k + 2, -z21.beta[k]);
    Z.set(2 * k + 2, 2 * k + 1, -z12.beta[k]);
    Z.set(2 * k + 3, 2 * k + 1, -z22.beta[k]);
  }
  // A cosine and its sine make the same shift, but only the smaller is known to all its digits.
  const [cosine, sine] = [z11, z21].map(({ alpha, beta }) =>
    smallerSingularValue(alpha[n - 2], beta[n - 2], alpha[n - 1]),
  );
  const [{ alpha, beta }, shift, sign] = cosine <= sine ? [z11, cosine, 1] : [z21, sine, -1];
  const [c, s] = polar(sign * (alpha[0] - shift) * (alpha[0] + shift), alpha[0] * beta[0]);
  Z.rotateColumns(0, 0, c, s);
  Z.reduceTo(form);
}

/**
 * A QR step with shift zero, after Demmel and Kahan. It never subtracts, so small singular values
 * keep their digits. Those of `Z₁₁` converge, or with `isReversed` those of `Z₂₁`.
 */
export function zeroShiftSweep(
  form: CsForm,
  { U1, U2, V1, V2 }: CsBases,
  start: number,
  isReversed: boolean,
): void {
  const n = form.a.length;
  const { a, b, f, g } = isReversed ? { ...form, a: form.b, b: form.a } : form;
  const reverse = (): void => {
    if (isReversed) for (const entries of [a, b, f, g]) entries.reverse();
  };
  const rotate = (basis: DenseMatrix | undefined, k: number, c: number, s: number): void =>
    isReversed
      ? mixColumns(basis, start + n - 1 - k, start + n - 2 - k, c, -s)
      : mixColumns(basis, start + k, start + k + 1, c, s);
  reverse();
  const [z11, , z12, z22] = blocksOf({ a, b, f, g });
  // The cosines of the last rotations, and c2 / t1, which stays in range when both underflow.
  let [t1, c1, c2, t2, ratio] = [1, 1, 1, 1, 1];
  let coupling = 0;
  for (let k = 0; k < n; k++) {
    const isLast = k + 1 === n;
    let [z1, s1, s2, z2] = [0, 0, 0, 0];
    let [p, s] = [t1 * z11.alpha[k], c2 * z22.alpha[k]];
    let r = c1 * p;
    if (!isLast) {
      [t1, z1, p] = polar(p, z11.beta[k]);
      [c1, s1, r] = polar(c1 * p, z11.alpha[k + 1] * z1);
      [c2, s2, s] = polar(s, z22.beta[k]);
      [t2, z2] = polar(t2 * s, z22.alpha[k + 1] * s2);
      rotate(U1, k, c1, s1);
      rotate(U2, k, c2, s2);
      rotate(isReversed ? V2 : V1, k, t1, z1);
      rotate(isReversed ? V1 : V2, k, t2, z2);
    }
    ratio *= z22.alpha[k] / z11.alpha[k];
    const [cosine, sine, length] = polar(r, z12.alpha[k] * (isLast ? ratio : s / p));
    [a[k], b[k]] = [cosine, sine];
    if (k > 0) [f[k - 1], g[k - 1]] = polar(length, coupling * p);
    if (isLast) break;
    ratio *= p / s;
    coupling = hypot(s1, z12.beta[k] / s);
  }
  reverse();
}
