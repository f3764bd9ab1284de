import type { Scalar } from "@favard/kernels";
import { conj, neg } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { normalize } from "../../basis/orthogonalization/gram-schmidt";
import { spanOf, weightsOf } from "../../basis/orthogonalization/span";
import { VectorList } from "../../basis/orthogonalization/vector-list";
import { type Columns, sumOfProducts } from "../../basis/small-matrices";
import type { System } from "../../driver/system";
import type { LoadedFactors } from "./factors";
import { ProgressiveResidual, type Turn } from "./progressive-residual";

/** `A = r(A)ᴴ + F Gᴴ`, for a rational `r` with simple poles. */
export interface RationalStructure extends LoadedFactors {
  /** One more than the degree of the polynomial part of `r`; 0 if it has none. */
  readonly band: number;
  readonly poles: readonly Scalar[];
}

/** Step `k`: `A zₖ = F̃ g + Σ a[i] wᵢ + Σ band[j] vⱼ + h vₖ₊₁`, where `F̃ = Σ vⱼ fⱼ` before the band. */
export interface FastStep {
  readonly g: readonly Scalar[];
  readonly a: readonly Scalar[];
  readonly band: readonly Scalar[];
  /** `zⱼᴴ F` for each vector in the band, valid until the next step. */
  readonly rows: Columns;
  /** Negative if the preconditioner is not positive definite. */
  readonly h: number;
  /** The vector that left the band in this step, if any: its `f`, and how it turned each `w`. */
  readonly left?: { readonly f: readonly Scalar[]; readonly turns: readonly Turn[] };
}

/**
 * Arnoldi's process with a short recurrence. All that lies before the band enters through `F̃`, and
 * through the GMRES residual `w` at each pole. If there are no poles it may have a Hermitian
 * positive definite preconditioner, with `Z = M⁻¹ V` and `Vᴴ Z = I`.
 */
export class FastProcess {
  readonly V: VectorList;
  readonly Z: VectorList;
  /** The steps since the start. */
  steps = 0;
  private readonly projectedF: Vec[];
  private readonly W: Vec[];
  private readonly spares: Vec[];
  private residuals: ProgressiveResidual[] = [];
  private rows: Scalar[][] = [];

  constructor(
    private readonly system: System,
    private readonly structure: RationalStructure,
  ) {
    const { space } = system;
    const { band, poles, F } = structure;
    this.V = new VectorList(space, band + 2);
    this.Z = system.isPreconditioned ? new VectorList(space, band + 2) : this.V;
    this.projectedF = space.vectors(F.length);
    this.W = space.vectors(poles.length);
    this.spares = poles.length > 1 ? space.vectors(poles.length) : this.W;
  }

  /** Starts afresh, and returns the `β` for which `r = β v₁`. */
  start(r: Vec): number {
    const { space } = this.system;
    for (const vector of [...this.projectedF, ...this.W]) space.zero(vector);
    this.residuals = this.structure.poles.map((pole) => new ProgressiveResidual(pole));
    [this.steps, this.rows] = [0, []];
    space.copy(r, this.V.at(0));
    return this.normalizeNewest();
  }

  step(): FastStep {
    const { V, Z, projectedF } = this;
    const { space, multiply } = this.system;
    const { F, G, band: m } = this.structure;
    const k = this.steps++;
    const w = V.at(k + 1);
    multiply(Z.at(k), w);
    const products = space.dots([...F, ...G], Z.at(k));
    const g = products.slice(F.length);
    this.rows.push(products.slice(0, F.length).map(conj));
    const left = k < m ? undefined : this.leaveBand(V.at(k - m));
    if (left) space.accumulate(g.map(neg), projectedF, w);
    const band: Scalar[] = [];
    for (let j = Math.max(k + 1 - m, 0); j <= k; j++) {
      band.push(space.dot(Z.at(j), w));
      space.axpy(neg(band[band.length - 1]), V.at(j), w);
    }
    const { a, along } = left && this.W.length > 0 ? this.removeResiduals(w) : { a: [], along: [] };
    const h = this.normalizeNewest();
    for (const [i, residual] of this.residuals.entries())
      residual.advance(along[i] ?? 0, g, band, h);
    return { g, a, band, rows: this.rows, h, left };
  }

  private leaveBand(v: Vec): FastStep["left"] {
    const { space } = this.system;
    const f = this.rows.shift() ?? [];
    for (const [i, column] of this.projectedF.entries()) space.axpy(f[i], v, column);
    const turns = this.residuals.map((residual) => residual.absorb(f));
    for (const [i, { sine, weight }] of turns.entries()) space.axpby(weight, v, sine, this.W[i]);
    return { f, turns };
  }

  /** Makes `w` orthogonal to the residuals. These all start as `v₁`, so they may be dependent. */
  private removeResiduals(w: Vec): { a: Scalar[]; along: Scalar[] } {
    const { space } = this.system;
    const span = spanOf(space, this.W, this.spares);
    const coordinates = space.dots(span.Q, w);
    space.accumulate(coordinates.map(neg), span.Q, w);
    return {
      a: weightsOf(span, coordinates),
      along: span.R.map((column) => sumOfProducts(column.map(conj), coordinates)),
    };
  }

  private normalizeNewest(): number {
    const { space, precondition, isPreconditioned } = this.system;
    const [v, z] = [this.V.at(this.steps), this.Z.at(this.steps)];
    const norm = normalize(space, v);
    if (!isPreconditioned) return norm;
    const square = space.realDot(v, precondition(v, z));
    if (square <= 0) return norm === 0 ? 0 : -1;
    const root = Math.sqrt(square);
    space.scale(1 / root, v);
    space.scale(1 / root, z);
    return norm * root;
  }
}
