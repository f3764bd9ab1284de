import { type Complex, ComplexVector, type Scalar, type VectorInput } from "@favard/kernels";
import { checkScalar, isArray } from "@favard/kernels/internal-checks";
import {
  add,
  asFiniteVector,
  conj,
  dataIn,
  div,
  im,
  isComplexVector,
  mul,
  re,
} from "@favard/kernels/internal-data";
import { type EvaluationOptions, orderOf } from "../derivative";

/**
 * `Σ cₖ φₖ`, in the orthonormal Szegő polynomials that start from `φ₀ = φ̃₀ = 1 / √mass` and follow
 * `σₖ φₖ₊₁ = z φₖ + γₖ φ̃ₖ` and `σₖ φ̃ₖ₊₁ = γ̄ₖ z φₖ + φ̃ₖ`.
 */
export interface SzegoSeries {
  readonly coefficients: ComplexVector;
  /** One fewer than the coefficients, as is `sigma`. */
  readonly gamma: ComplexVector;
  readonly sigma: Float64Array;
  readonly mass: number;
}

/** A Szegő series fitted to data. */
export interface SzegoFit extends SzegoSeries {
  /** `√Σ weight |value − fit(node)|²`. */
  readonly residualNorm: number;
  /** The fit or a derivative, at any complex point or at many. */
  evaluate(z: Scalar, options: EvaluationOptions): Complex;
  evaluate(z: VectorInput, options: EvaluationOptions): ComplexVector;
  evaluate(z: Scalar): Complex;
  evaluate(z: VectorInput): ComplexVector;
  /** The coefficients of `1, z, z², …`. They are huge if the nodes leave much of the circle empty. */
  powerCoefficients(): ComplexVector;
}

/** The entries of the argument `name`, a real or complex vector. */
export function complexEntries(name: string, vector: VectorInput): Complex[] {
  return new ComplexVector(dataIn(asFiniteVector(name, vector), "complex")).toArray();
}

/** `series` with the means to evaluate it. */
export function szegoFitOf(series: SzegoSeries, residualNorm: number): SzegoFit {
  const { sigma, mass } = series;
  const [c, gamma] = [series.coefficients.toArray(), series.gamma.toArray()];

  /**
   * Clenshaw's recurrence for the coupled pair: the tail of the sum is `tau φₖ + dual φ̃ₖ`. Each is
   * kept with its derivatives.
   */
  function derivativeAt(z: Scalar, order: number): Complex {
    const [tau, dual] = [0, 1].map(() => Array<Scalar>(order + 1).fill(0));
    tau[0] = c[c.length - 1];
    for (let k = c.length - 2; k >= 0; k--) {
      let below: Scalar = 0;
      for (let t = 0; t <= order; t++) {
        const factor = add(tau[t], mul(conj(gamma[k]), dual[t]));
        dual[t] = div(add(mul(gamma[k], tau[t]), dual[t]), sigma[k]);
        tau[t] =
          t === 0
            ? add(c[k], div(mul(z, factor), sigma[k]))
            : div(add(mul(z, factor), mul(t, below)), sigma[k]);
        below = factor;
      }
    }
    const value = div(add(tau[order], dual[order]), Math.sqrt(mass));
    return { re: re(value), im: im(value) };
  }

  function evaluate(z: Scalar, options?: EvaluationOptions): Complex;
  function evaluate(z: VectorInput, options?: EvaluationOptions): ComplexVector;
  function evaluate(z: Scalar | VectorInput, options?: EvaluationOptions): Complex | ComplexVector {
    const order = orderOf(options);
    if (isArray(z) || isComplexVector(z))
      return ComplexVector.from(complexEntries("z", z).map((point) => derivativeAt(point, order)));
    checkScalar("z", z);
    return derivativeAt(z, order);
  }

  function powerCoefficients(): ComplexVector {
    let phi: Scalar[] = [1 / Math.sqrt(mass)];
    let sum: Scalar[] = [];
    for (let k = 0; k < c.length; k++) {
      sum = phi.map((entry, j) => add(sum[j] ?? 0, mul(c[k], entry)));
      if (k < sigma.length) phi = nextSzego(phi, gamma[k]).map((entry) => div(entry, sigma[k]));
    }
    return ComplexVector.from(sum);
  }
  return { ...series, residualNorm, evaluate, powerCoefficients };
}

/** The power coefficients of `z φ + γ φ̃`, where `φ̃` has those of `φ` conjugated and reversed. */
export function nextSzego(phi: readonly Scalar[], gamma: Scalar): Scalar[] {
  return [0, ...phi].map((shifted, j) =>
    add(shifted, mul(gamma, conj(phi[phi.length - 1 - j] ?? 0))),
  );
}
