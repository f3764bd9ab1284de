import type { Scalar } from "@favard/kernels";
import { add, div, mul, neg } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import type { Failure } from "../../driver/method";
import type { System } from "../../driver/system";
import { normalize, type Project, reorthogonalized } from "../orthogonalization/gram-schmidt";
import { VectorList } from "../orthogonalization/vector-list";
import type { Process, ProcessStep } from "../process";
import { solveSmall } from "../small-matrices";
import { chooseOmega } from "./omega";
import { type ShadowOptions, ShadowSpace } from "./shadow-space";

/** The options of the IDR process. */
export interface IdrProcessOptions extends ShadowOptions {
  /** Keeps `ω` from being small: 0 minimises each new vector. Default 0.7. */
  readonly kappa?: number;
}

/**
 * The IDR process `A M⁻¹ G U = G H`, with `U` and `H` banded. Each `s + 1` vectors of `G` are
 * orthonormal and lie in one Sonneveld space; the first of them are Arnoldi's.
 *
 * @see van Gijzen, Sleijpen and Zemke, "Flexible and multi-shift induced dimension reduction
 * algorithms for solving large sparse linear systems" (2015)
 */
export class IdrProcess implements Process {
  readonly band: number;
  /** The last column of `U`, over the same rows as that of `H` but for the subdiagonal. */
  u: Scalar[] = [];
  private readonly shadow: ShadowSpace;
  private readonly G: VectorList;
  private readonly project: Project;
  private readonly spares: Vec[];
  /** The last `s` columns of `Pᴴ G`. */
  private M: Scalar[][] = [];
  private mu: Scalar = 0;
  private n = 0;

  constructor(
    private readonly system: System,
    private readonly options: IdrProcessOptions,
  ) {
    const { space } = system;
    this.shadow = new ShadowSpace(space, options);
    this.band = this.shadow.vectors.length + 1;
    this.G = new VectorList(space, this.band);
    this.project = reorthogonalized(space);
    this.spares = space.vectors(2);
  }

  get v(): Vec {
    return this.G.at(this.n);
  }

  /** A bound on `‖G‖₂`: the root of its orthonormal blocks. */
  get stretch(): number {
    return Math.sqrt(Math.floor(this.n / this.band) + 1);
  }

  start(r: Vec, cycle: number): number {
    this.shadow.draw(cycle);
    this.M = [];
    this.mu = this.n = 0;
    this.system.space.copy(r, this.v);
    return normalize(this.system.space, this.v);
  }

  step(): ProcessStep | Failure {
    const { space, multiply, precondition } = this.system;
    const { G, M, n } = this;
    const s = this.band - 1;
    const [v, spare] = this.spares;
    // Combine the last vectors into one that is orthogonal to the shadow space.
    const m = space.dots(this.shadow.vectors, G.at(n));
    const gamma = n >= s ? solveSmall(M, m) : Array<Scalar>(n).fill(0);
    if (!gamma) return "breakdown";
    if (M.push(m) > s) M.shift();
    this.u = [...gamma.map(neg), 1];
    if (n < s) space.copy(G.at(n), v);
    else space.combine(this.u, G.slice(n - s, n + 1), v);

    const inBlock = ++this.n % this.band;
    const vNorm = inBlock === 0 ? space.norm(v) : 0;
    const g = this.v;
    const z = precondition(v, spare);
    multiply(z, g);
    if (inBlock === 0) {
      const omega = chooseOmega(space, v, vNorm, g, this.options.kappa ?? 0.7);
      if (omega === 0) return "breakdown";
      this.mu = div(1, omega);
    }
    space.axpy(neg(this.mu), v, g);
    const column = this.u.map((entry) => mul(this.mu, entry));
    const beta = inBlock > 0 ? this.project(G.slice(n + 1 - inBlock, n + 1), g) : [];
    for (const [i, entry] of beta.entries()) {
      column[column.length - inBlock + i] = add(column[column.length - inBlock + i], entry);
    }
    return { z, column: [...column, normalize(space, g)] };
  }
}
