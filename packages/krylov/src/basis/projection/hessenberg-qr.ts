import { givens, type Rotation, rotate, type Scalar } from "@favard/kernels";
import { conj, mul } from "@favard/kernels/internal-data";
import { isNegligible } from "../../driver/breakdown";
import { lengthOf } from "../small-matrices";

/** What a new column adds to the factorisation. */
export interface QrStep {
  /** The new column of `R`, ending on the diagonal. */
  readonly column: Scalar[];
  /** The new entry of the rotated right-hand side. */
  readonly tau: Scalar;
  /** The rotation that removed the subdiagonal entry. */
  readonly rotation: Rotation;
}

/** The problem `min ‖β e₁ − H y‖₂` for a Hessenberg `H` that grows a column at a time. */
export class HessenbergQr {
  private readonly rotations: Rotation[] = [];

  constructor(
    /** The last entry of the rotated right-hand side, whose modulus is the least residual. */
    public residual: Scalar,
    /** The most entries that a column has above its subdiagonal one. */
    private readonly band = Infinity,
  ) {}

  /**
   * Adds a column, given from its first nonzero entry down to the subdiagonal.
   *
   * @returns Nothing, and adds nothing, if the column depends on the earlier ones.
   */
  append(entries: readonly Scalar[]): QrStep | undefined {
    const { rotations } = this;
    // The rotations fill in one entry above the first.
    const k = Math.min(rotations.length, entries.length - 1);
    const column = k + 2 > entries.length ? [0, ...entries] : [...entries];
    for (let i = 0; i < k; i++) {
      [column[i], column[i + 1]] = rotate(
        rotations[rotations.length - k + i],
        column[i],
        column[i + 1],
      );
    }
    const rotation = givens(column[k], column[k + 1]);
    if (isNegligible(rotation.r, lengthOf(entries))) return undefined;
    column.splice(k, 2, rotation.r);
    if (rotations.push(rotation) > this.band) rotations.shift();
    const tau = mul(rotation.c, this.residual);
    this.residual = mul(mul(-1, conj(rotation.s)), this.residual);
    return { column, tau, rotation };
  }
}
