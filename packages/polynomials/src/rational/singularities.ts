// The poles, residues and zeros of a quotient, from the recurrences of its two parts.
import { DenseMatrix, norm, type Scalar } from "@favard/kernels";
import { abs, add, commonField, div, hypot, mul, sub } from "@favard/kernels/internal-data";
import { isSamePoint } from "./pencil";
import { type Part, partAt, type Quotient, quotientAt } from "./quotient";
import { finiteEigenvalues, polishRoots } from "./roots";
import { fieldOfAll } from "./vectors";

/** Derivatives and residues are means over a circle of this many points, which errs by its radius⁸. */
const CIRCLE = Array.from({ length: 8 }, (_, k) => ({
  re: Math.cos((Math.PI * (k + 0.5)) / 4),
  im: Math.sin((Math.PI * (k + 0.5)) / 4),
}));

/** The poles of a part, infinite ones included; or those of the other components of its basis. */
function polesOf({ basis, component, coefficients }: Part, isOwn = true): Scalar[] {
  return basis.poles
    .slice(0, Math.max(0, coefficients.length - basis.R.cols))
    .filter((entry) => (entry.component === component) === isOwn)
    .map(({ pole }) => pole);
}

function finite(poles: readonly Scalar[]): Scalar[] {
  return poles.filter((pole) => pole !== Infinity);
}

/** The coefficient of `1 / (z − centre)` in `f`, from a circle that no other singularity is near. */
function residueAt(f: (z: Scalar) => Scalar, centre: Scalar, others: readonly Scalar[]): Scalar {
  const distances = others.map((z) => abs(sub(z, centre))).filter((distance) => distance > 0);
  const radius = (distances.length > 0 ? Math.min(...distances) : abs(centre) || 1) / 64;
  const terms = CIRCLE.map((turn) => mul(turn, f(add(centre, mul(radius, turn)))));
  return mul(radius / CIRCLE.length, terms.reduce(add));
}

/**
 * At a zero of a part, the row `Φ` of its functions is annihilated by `z K − H`, by the other columns
 * of `R` and by the coefficients, which makes a square pencil. Poles of other components solve it too.
 */
function zerosOfPart(part: Part): Scalar[] {
  const { basis, component, coefficients } = part;
  const { H, K, R } = basis;
  const [n, k] = [coefficients.length, R.cols];
  const largest = Math.max(...coefficients.map(abs));
  if (n <= k || largest === 0) return [];
  const [A, B] = [0, 1].map(() =>
    DenseMatrix.zeros(n, n, commonField(H.field, fieldOfAll(coefficients))),
  );
  for (let j = 0; j < n - k; j++) {
    const size = hypot(norm(H.column(j)), norm(K.column(j)));
    for (let i = 0; i < n; i++) {
      A.set(i, j, div(H.get(i, j), size));
      B.set(i, j, div(K.get(i, j), size));
    }
  }
  for (let i = 0; k === 2 && i < 2; i++)
    A.set(i, n - 2, div(R.get(i, 1 - component), norm(R.column(1 - component)) || 1));
  for (const [i, entry] of coefficients.entries()) A.set(i, n - 1, div(entry, largest));

  const [own, foreign] = [polesOf(part), finite(polesOf(part, false))];
  const guesses = finiteEigenvalues(A, B, own.length + foreign.length);
  for (const pole of foreign) {
    const distances = guesses.map((z) => abs(sub(z, pole)));
    guesses.splice(distances.indexOf(Math.min(...distances)), 1);
  }
  return polishRoots(guesses, (z) => {
    const overSquare = (w: Scalar): Scalar => div(partAt(part, w), mul(sub(w, z), sub(w, z)));
    const others = [...finite(own), ...guesses.filter((w) => abs(sub(w, z)) > abs(z) / 2)];
    const slope = div(residueAt(overSquare, z, others), partAt(part, z));
    return div(
      1,
      finite(own).reduce((sum, pole) => add(sum, div(1, sub(z, pole))), slope),
    );
  });
}

/** The zeros of the fit, for `side` 0, or its poles, for 1. A pole given to both parts cancels. */
export function rootsOf({ parts }: Quotient, side: number): Scalar[] {
  const [own, other] = [side, 1 - side].map((k) => finite(polesOf(parts[k])));
  const given = other.filter((pole) => !own.some((z) => isSamePoint(z, pole)));
  return [...given, ...zerosOfPart(parts[side])];
}

/** The residue of the fit at each of its poles. */
export function residuesOf(fit: Quotient): Scalar[] {
  const poles = rootsOf(fit, 1);
  return poles.map((pole) => residueAt((z) => quotientAt(fit, z), pole, poles));
}
