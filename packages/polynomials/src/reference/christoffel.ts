import { checkNumber } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { checkPivot } from "../recurrence/christoffel";
import { monicRecurrence } from "../recurrence/forms";
import { type Recurrence, storedRecurrence, termsOf } from "../recurrence/recurrence";

/**
 * The recurrence of `christoffelTransform` by a plain step of the LR algorithm. That subtracts the
 * shift and adds it back, and so loses digits as the shift grows.
 */
export function plainChristoffelTransform(
  recurrence: Recurrence,
  shift: number,
  n: number,
): Recurrence {
  checkNumber("shift", shift);
  checkSize("n", n);
  const { diagonal: B, lower: G } = termsOf(monicRecurrence(recurrence), n + 1);
  const [b, g] = [new Float64Array(n), new Float64Array(n)];
  for (let k = 0, l = 0; k < n; k++) {
    const u = B[k] - shift - l;
    checkPivot(u, shift, k + 1);
    g[k] = u * l;
    l = G[k + 1] / u;
    b[k] = u + l + shift;
  }
  const mass = recurrence.mass * (B[0] - shift);
  return storedRecurrence({ upper: b.map(() => 1), diagonal: b, lower: g }, { mass });
}
