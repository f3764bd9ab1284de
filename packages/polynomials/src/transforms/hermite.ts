import { norm } from "@favard/kernels";
import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { hermiteFunctions } from "../functions/hermite";
import { gaussHermite } from "../quadrature/classical";
import { hermiteRecurrence } from "../recurrence/classical";
import { denseProducts, type PlanOptions } from "./eigenvectors";
import { type PolynomialTransformPlan, polynomialTransform, scaledPlan } from "./polynomial";

/** Options of {@link hermiteTransform}. */
export interface HermiteTransformOptions {
  /** As for any transform; or `"bunck"`, a dense matrix built by the scaled recurrence. */
  readonly method?: PlanOptions["method"] | "bunck";
}

function bunckPlan(n: number): PolynomialTransformPlan {
  const { nodes, scaledWeights: weights } = gaussHermite(n);
  const Q = hermiteFunctions(n - 1, nodes).transpose();
  const roots = nodes.map((_, j) => 1 / norm(Q.column(j)));
  for (const [j, root] of roots.entries()) Q.column(j).set(Q.column(j).map((psi) => psi * root));
  const norms = nodes.map(() => 1);
  return scaledPlan({ nodes, weights }, { method: "dense", ...denseProducts(Q) }, norms, roots);
}

/**
 * The transform between the coefficients of `n` Hermite functions and the values at the
 * Gauss–Hermite nodes. It is an orthogonal matrix and a mild scaling, and so stable at any size.
 * The plan's weights are the scaled ones, for integrals of functions that decay by themselves.
 *
 * @see Webb and Maierhofer, Stable Hermite transforms via the Golub–Welsch algorithm (2026)
 */
export function hermiteTransform(
  n: number,
  options: HermiteTransformOptions = {},
): PolynomialTransformPlan {
  checkOptions(options, {
    method: (name, value) => checkChoice(name, value, ["auto", "dense", "fast", "bunck"]),
  });
  const { method } = options;
  if (method === "bunck") return bunckPlan(n);
  return polynomialTransform(hermiteRecurrence(), n, { method, form: "functions" });
}
