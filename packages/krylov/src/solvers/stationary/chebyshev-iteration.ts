import { tridiagonalEigen } from "@favard/eigen";
import type { Scalar } from "@favard/kernels";
import { div, im, mul, re, sub } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { LanczosProcess } from "../../basis/processes/lanczos";
import { isNegligible } from "../../driver/breakdown";
import type { Failure } from "../../driver/method";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { asEllipse, type Ellipse, type SpectralRegion } from "./spectral-region";

/** The options of `chebyshevIteration`. */
export interface ChebyshevIterationOptions extends SolverOptions {
  /**
   * Holds the eigenvalues of `M⁻¹ A`. By default it is an interval from a few Lanczos steps, which
   * needs `A` and the preconditioner to be Hermitian positive definite.
   */
  readonly spectrum?: SpectralRegion;
}

const LANCZOS_STEPS = 40;
/** An eigenvalue above the interval can make the iteration diverge; one below only slows it. */
const MARGIN = 1.05;

function estimateSpectrum(lanczos: LanczosProcess, start: Vec): Ellipse | Failure | undefined {
  if (lanczos.start(start) === "indefinite") return "indefinite";
  const [diagonal, offDiagonal]: number[][] = [[], []];
  for (let k = 0; k < LANCZOS_STEPS; k++) {
    const next = lanczos.step();
    if (typeof next === "string") return next;
    const [alpha, beta] = next.column.slice(-2).map(re);
    if (!Number.isFinite(alpha + beta)) return undefined;
    diagonal.push(alpha);
    offDiagonal.push(beta);
    if (isNegligible(beta, 16 * Math.abs(alpha))) break;
  }
  const { values } = tridiagonalEigen(diagonal, offDiagonal.slice(0, -1));
  const [min, max] = [values[0], MARGIN * values[values.length - 1]];
  return min <= 0 || isNegligible(min, 16 * max)
    ? "indefinite"
    : asEllipse("spectrum", { min, max });
}

/**
 * Solves `A x = b` by Chebyshev iteration, whose coefficients come from a region that holds the
 * spectrum, and not from inner products.
 *
 * @example
 * chebyshevIteration(poisson([99]), b, { spectrum: { min: 0.00098, max: 4 } });
 * @see Manteuffel, "The Tchebychev iteration for nonsymmetric linear systems" (1977)
 */
export const chebyshevIteration: Solver<ChebyshevIterationOptions> =
  /* @__PURE__ */ defineSolver<ChebyshevIterationOptions>({
    options: { spectrum: asEllipse },
    complex({ spectrum }) {
      const { c, e } = spectrum ? asEllipse("spectrum", spectrum) : { c: 1, e: 0 };
      return im(c) !== 0 || im(mul(e, e)) !== 0 ? "workspace" : undefined;
    },
    prepare(system, { spectrum }) {
      const { space, multiply, precondition } = system;
      const [d, Ad] = space.vectors(2);
      const lanczos = spectrum ? undefined : new LanczosProcess(system);
      let region: ReturnType<typeof estimateSpectrum> = spectrum && asEllipse("spectrum", spectrum);
      return ({ x, r, cycle, step }) => {
        if (lanczos && cycle === 0 && (typeof region !== "object" || space.distribution)) {
          space.randomize(d, 0);
          region = estimateSpectrum(lanczos, d);
        }
        if (typeof region !== "object") return region ?? void step(NaN);
        const { c, e } = region;
        const quarter = div(mul(div(e, c), div(e, c)), 4);
        space.scale(div(1, c), precondition(r, Ad), d);
        for (let omega: Scalar = 2; ; ) {
          multiply(d, Ad);
          space.axpy(1, d, x);
          space.axpy(-1, Ad, r);
          if (!step(space.norm(r))) return;
          omega = div(1, sub(1, mul(quarter, omega)));
          space.axpby(div(omega, c), precondition(r, Ad), sub(omega, 1), d);
        }
      };
    },
  });
