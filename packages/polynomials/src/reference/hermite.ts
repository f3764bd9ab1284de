import { checkSize } from "../checks";
import { type BasisValues, tabulate } from "../series/evaluate";

/** `hermiteFunctions` by the unscaled recurrence, whose start underflows beyond `|x| = 38.6`. */
export function plainHermiteFunctions<X extends number | ArrayLike<number>>(
  degree: number,
  x: X,
): BasisValues<X> {
  checkSize("degree", degree, 0);
  return tabulate(x, degree + 1, (point, psi) => {
    psi[0] = Math.PI ** -0.25 * Math.exp((-point * point) / 2);
    for (let k = 0; k < degree; k++) {
      const older = k > 0 ? psi[k - 1] : 0;
      psi[k + 1] = Math.sqrt(2 / (k + 1)) * point * psi[k] - Math.sqrt(k / (k + 1)) * older;
    }
  });
}
