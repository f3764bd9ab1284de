export type { Pointwise } from "./checks";
export {
  type CircleMeasure,
  type CircleRule,
  circleMeasure,
  gaussSzego,
  type SzegoRuleOptions,
} from "./circle/quadrature";
export type { SzegoFit, SzegoSeries } from "./circle/series";
export type { EvaluationOptions } from "./derivative";
export { type AaaFit, type AaaOptions, aaa } from "./fit/aaa";
export { type FitOptions, fitPolynomial, type PolynomialFit } from "./fit/polynomial";
export { fitRational, type RationalFit, type RationalFitOptions } from "./fit/rational";
export { fitSzego, SzegoFitter } from "./fit/szego";
export {
  fitTrigonometric,
  type PeriodOptions,
  type TrigonometricFit,
  TrigonometricFitter,
} from "./fit/trigonometric";
export {
  evaluateHermiteSeries,
  type HermiteFunctionOptions,
  hermiteFunction,
  hermiteFunctions,
} from "./functions/hermite";
export { associatedLegendre, sphericalHarmonic } from "./functions/legendre";
export { differentiationMatrix } from "./interpolation/differentiation";
export { type InterpolationPlan, interpolationPlan } from "./interpolation/direct";
export { Interpolant } from "./interpolation/interpolant";
export { type InterpolationOptions, interpolate } from "./interpolation/interpolate";
export { lejaOrder, type OrderingOptions } from "./interpolation/nodes";
export type { ScaledNumber } from "./numbers/scaled";
export { gaussHermite, gaussJacobi, gaussLaguerre } from "./quadrature/classical";
export { gaussLobatto, gaussRadau } from "./quadrature/fixed-nodes";
export { type GaussOptions, gaussRule } from "./quadrature/gauss";
export { gaussHalfRangeHermite } from "./quadrature/half-range";
export { halfRangeHermiteMoments } from "./quadrature/half-range-moments";
export { gaussLegendre } from "./quadrature/legendre";
export { halfRangeHermiteProductRule, type ProductRuleOptions } from "./quadrature/product-rule";
export {
  integrate,
  mapRule,
  type QuadratureRule,
  type RuleOptions,
  type ScaledQuadratureRule,
} from "./quadrature/rule";
export type { RationalFunction } from "./rational/function";
export type { ComponentPole } from "./rational/pencil";
export {
  orthogonalRationalVectors,
  type RationalOptions,
  type RationalVectors,
} from "./rational/vectors";
export {
  continuedFraction,
  type FractionOptions,
  type FractionResult,
  type FractionStopping,
  type FractionTerm,
  finiteContinuedFraction,
} from "./ratios/continued-fraction";
export { type MaehlyOptions, type MaehlyZeros, newtonMaehly } from "./ratios/maehly";
export { type NewtonOptions, newtonCorrection } from "./ratios/newton";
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
  evaluateBasis,
  evaluatePolynomial,
  evaluateScaledPolynomial,
  evaluateSeries,
} from "./series/evaluate";
export { type BesselTransformPlan, besselTransform, besselZeros } from "./transforms/bessel";
export { type ChebyshevTransformOptions, chebyshevTransform } from "./transforms/chebyshev";
export type { PlanOptions } from "./transforms/eigenvectors";
export { type HermiteTransformOptions, hermiteTransform } from "./transforms/hermite";
export type { TransformPlan, VectorMap } from "./transforms/plan";
export {
  associatedLegendreTransform,
  type PolynomialTransformOptions,
  type PolynomialTransformPlan,
  polynomialTransform,
} from "./transforms/polynomial";
export {
  type SphericalGridOptions,
  type SphericalTransformPlan,
  sphericalHarmonicTransform,
} from "./transforms/spherical";
