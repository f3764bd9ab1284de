export type { Pointwise } from "./checks";
export type { ScaledNumber } from "./numbers/scaled";
export { gaussHermite, gaussJacobi, gaussLaguerre } from "./quadrature/classical";
export { gaussLobatto, gaussRadau } from "./quadrature/fixed-nodes";
export { type GaussOptions, gaussRule } from "./quadrature/gauss";
export { gaussHalfRangeHermite } from "./quadrature/half-range";
export { gaussLegendre } from "./quadrature/legendre";
export {
  integrate,
  mapRule,
  type QuadratureRule,
  type RuleOptions,
  type ScaledQuadratureRule,
} from "./quadrature/rule";
export { type ChristoffelTransform, christoffelTransform } from "./recurrence/christoffel";
export {
  chebyshevRecurrence,
  gegenbauerRecurrence,
  hermiteRecurrence,
  jacobiRecurrence,
  laguerreRecurrence,
  legendreRecurrence,
} from "./recurrence/classical";
export { discreteRecurrence } from "./recurrence/discrete";
export {
  type JacobiMatrix,
  jacobiMatrix,
  monicRecurrence,
  orthonormalRecurrence,
} from "./recurrence/forms";
export { halfRangeHermiteRecurrence } from "./recurrence/half-range";
export { momentRecurrence } from "./recurrence/moments";
export {
  customRecurrence,
  monomialRecurrence,
  type Recurrence,
  type RecurrenceDefinition,
  type RecurrenceTerms,
  type WeightFamily,
} from "./recurrence/recurrence";
export { type WeightRecurrenceOptions, weightRecurrence } from "./recurrence/weight";
export { convertSeries } from "./series/convert";
export {
  type BasisValues,
  type EvaluationOptions,
  evaluateBasis,
  evaluatePolynomial,
  evaluateScaledPolynomial,
  evaluateSeries,
} from "./series/evaluate";
