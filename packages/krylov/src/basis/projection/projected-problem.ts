import type { Scalar } from "@favard/kernels";
import { abs, div, mul } from "@favard/kernels/internal-data";
import { isNegligible } from "../../driver/breakdown";
import { backSubstitute } from "../small-matrices";
import { HessenbergQr, type QrStep } from "./hessenberg-qr";

/** What picks the iterate: the least residual in the basis, or one orthogonal to the basis. */
export type Condition = "minimal" | "galerkin";

/** `H y ≈ β e₁` for a Hessenberg `H` that grows a column at a time, solved when `y` is wanted. */
export class ProjectedProblem {
  /** The residual norm of `solve()`. */
  residual: number;
  /** The columns that `solve()` uses. It lags while the Galerkin system is singular. */
  size = 0;
  private readonly qr: HessenbergQr;
  private readonly steps: QrStep[] = [];

  constructor(
    beta: number,
    private readonly condition: Condition = "minimal",
  ) {
    this.qr = new HessenbergQr(beta);
    this.residual = beta;
  }

  /** Adds a column as `HessenbergQr` does, and says whether it could. */
  append(column: readonly Scalar[]): boolean {
    const step = this.qr.append(column);
    if (!step) return false;
    this.steps.push(step);
    const cosine = this.condition === "minimal" ? 1 : step.rotation.c;
    if (isNegligible(cosine, 1)) return true;
    this.size = this.steps.length;
    this.residual = abs(this.qr.residual) / cosine;
    return true;
  }

  /** The coefficients `y` of the iterate after `size` steps. */
  solve(size = this.size): Scalar[] {
    const steps = this.steps.slice(0, size);
    const g = steps.map(({ tau }) => tau);
    if (this.condition === "galerkin" && size > 0) {
      // Without the last rotation, the last pivot is c times as large and the right side 1/c.
      const { c } = steps[size - 1].rotation;
      g[size - 1] = div(g[size - 1], mul(c, c));
    }
    return backSubstitute(
      steps.map(({ column }) => column),
      g,
    );
  }
}
