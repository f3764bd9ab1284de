import { ArgumentRangeError } from "@favard/kernels";
import type { Recurrence } from "../recurrence/recurrence";
import { draftLaguerre, gaussHermite } from "./classical";
import { gaussHalfRangeHermite } from "./half-range";
import { draftJacobi } from "./jacobi-rule";
import type { QuadratureRule, ScaledQuadratureRule } from "./rule";

function scaledRule({ family, mass }: Recurrence, n: number): ScaledQuadratureRule {
  switch (family?.name) {
    case "hermite":
      return gaussHermite(n);
    case "half-range-hermite":
      return gaussHalfRangeHermite(n);
    case "laguerre":
      return draftLaguerre(n, family.alpha, 0, family.alpha).finishScaled(mass);
    case "jacobi": {
      const { alpha, beta } = family;
      const decay = (fromLeft: number, fromRight: number): number =>
        -beta * Math.log(fromLeft) - alpha * Math.log(fromRight);
      return draftJacobi(n, alpha, beta, () => 1, decay).finishScaled(mass);
    }
    default:
      throw new ArgumentRangeError(
        "form",
        '"polynomials" or "orthogonal", since the weight function of this recurrence is unknown',
        '"functions"',
      );
  }
}

/** The Gauss rule of a known family, with each weight divided by the weight function at its node. */
export function functionRule(recurrence: Recurrence, n: number): QuadratureRule {
  const { nodes, scaledWeights } = scaledRule(recurrence, n);
  return { nodes, weights: scaledWeights };
}
