export type { Orthogonalization } from "./basis/processes/arnoldi";
export type { IdrProcessOptions } from "./basis/processes/idr";
export type { ShadowOptions } from "./basis/processes/shadow-space";
export {
  type ArnoldiOptions,
  arnoldi,
  type BasisField,
  type IdrBasis,
  idrBasis,
  type LanczosOptions,
  lanczos,
  type NewtonBasisOptions,
  newtonBasis,
  type TwoSidedBasis,
  type TwoSidedLanczosOptions,
  twoSidedLanczos,
} from "./basis/step-by-step/bases";
export {
  type GolubKahanBasis,
  golubKahan,
  type SingularTriplets,
} from "./basis/step-by-step/golub-kahan";
export type { BasisStatus, GrowingBasis, KrylovBasis } from "./basis/step-by-step/krylov-basis";
export type { RitzPairs } from "./basis/step-by-step/ritz";
export {
  extendedArnoldi,
  type GeneralizedArnoldiOptions,
  generalizedArnoldi,
  type ProjectionBasis,
} from "./basis/step-by-step/two-operator-bases";
export {
  blockSolvers,
  type MatrixClass,
  multiShiftSolvers,
  type SolverEntry,
  type StructuredEntry,
  solvers,
  structuredSolvers,
} from "./catalog";
export type { StructureOptions } from "./driver/claimed-structure";
export type { Progress, RunOptions, SolverOptions, StoppingOptions } from "./driver/options";
export type { GroupResult, SolveResult, Status } from "./driver/result";
export type { Shifts } from "./driver/scalars";
export type { PreparedSolver, Solver } from "./driver/solver";
export { type EigsResult, eigs, hermitianEigs } from "./eigenpairs/eigs";
export { type LobpcgOptions, lobpcg } from "./eigenpairs/lobpcg";
export type { EigsOptions, HermitianEigsOptions, Which } from "./eigenpairs/options";
export { quadraticRitzPairs } from "./eigenpairs/quadratic";
export { type SvdsOptions, type SvdsResult, svds } from "./eigenpairs/svds";
export type { ActionOptions, ActionResult } from "./functions/action";
export {
  type ExpOptions,
  type ExpTimesOptions,
  type ExpTimesResult,
  expMultiply,
  type FieldOfAction,
  type PhiOptions,
  phiMultiply,
} from "./functions/exponential";
export { sqrtMultiply } from "./functions/square-root";
export { bicg, bicgDual } from "./solvers/bicg/bicg";
export { type BicgstabOptions, bicgstab } from "./solvers/bicg/bicgstab";
export { cgs } from "./solvers/bicg/cgs";
export { cocg } from "./solvers/bicg/cocg";
export type { DualOptions, DualSolver } from "./solvers/bicg/dual-solver";
export { type QmrOptions, qmr, qmrDual } from "./solvers/bicg/qmr";
export { simplerBicg } from "./solvers/bicg/simpler-bicg";
export { tfqmr } from "./solvers/bicg/tfqmr";
export {
  type DeflationOptions,
  gmresDeflationPreconditioned,
} from "./solvers/gmres/deflation-preconditioned";
export { fgmres } from "./solvers/gmres/fgmres";
export { fom } from "./solvers/gmres/fom";
export { type GcrodrOptions, type GcrodrReport, gcrodr } from "./solvers/gmres/gcrodr";
export { gmres } from "./solvers/gmres/gmres";
export { type IomOptions, iom } from "./solvers/gmres/iom";
export { type LgmresOptions, lgmres } from "./solvers/gmres/lgmres";
export {
  type NewtonGmresOptions,
  type NewtonGmresReport,
  newtonGmres,
} from "./solvers/gmres/newton-gmres";
export type {
  GmresOptions,
  OrthogonalBasisOptions,
  RestartOptions,
} from "./solvers/gmres/restarted";
export { simplerFom, simplerGmres } from "./solvers/gmres/simpler";
export { diom, dqgmres, qgmres, type WindowOptions } from "./solvers/gmres/truncated";
export { cg } from "./solvers/hermitian/cg";
export { conjugateResidual } from "./solvers/hermitian/conjugate-residual";
export { minres } from "./solvers/hermitian/minres";
export { type MinresQlpReport, minresQlp } from "./solvers/hermitian/minres-qlp";
export { steepestDescent } from "./solvers/hermitian/steepest-descent";
export { symmlq } from "./solvers/hermitian/symmlq";
export { type BicgstablOptions, bicgstabl } from "./solvers/idr/bicgstabl";
export { type GbicgstabOptions, gbicgstab } from "./solvers/idr/gbicgstab";
export { type IdrsOptions, idrs } from "./solvers/idr/idrs";
export { type QmridrOptions, qmridr } from "./solvers/idr/qmridr";
export type { SmoothingOptions } from "./solvers/idr/smoothing";
export type { LeastSquaresReport } from "./solvers/least-squares/least-squares-driver";
export type {
  LeastSquaresSolver,
  LeastSquaresSolverOptions,
} from "./solvers/least-squares/least-squares-solver";
export { lsmr } from "./solvers/least-squares/lsmr";
export { lsqr } from "./solvers/least-squares/lsqr";
export { blockCg } from "./solvers/many-right-hand-sides/block-cg";
export { blockCraig } from "./solvers/many-right-hand-sides/block-craig";
export { type BlockGmresOptions, blockGmres } from "./solvers/many-right-hand-sides/block-gmres";
export type {
  Block,
  BlockOptions,
  BlockSolver,
  FieldOfBlock,
} from "./solvers/many-right-hand-sides/block-solver";
export { type GlobalCraigOptions, globalCraig } from "./solvers/many-right-hand-sides/global-craig";
export {
  type MultiShiftGmresOptions,
  multiShiftGmres,
} from "./solvers/multi-shift/multi-shift-gmres";
export { multiShiftQmridr } from "./solvers/multi-shift/multi-shift-qmridr";
export type {
  FieldOfShifts,
  MultiShiftOptions,
  MultiShiftSolver,
} from "./solvers/multi-shift/shifted-systems";
export {
  orthogonalityLoss,
  type ProgressiveResiduals,
  type ProgressiveResidualsOptions,
  progressiveResiduals,
} from "./solvers/nearly-hermitian/diagnostics";
export {
  type LowRankFactors,
  type SkewFactorsOptions,
  skewHermitianFactors,
} from "./solvers/nearly-hermitian/factors";
export { fastArnoldi } from "./solvers/nearly-hermitian/fast-arnoldi";
export {
  type ProgressiveOptions,
  type ProgressiveReport,
  progressiveFom,
  progressiveGmres,
} from "./solvers/nearly-hermitian/progressive";
export type { FastArnoldiOptions } from "./solvers/nearly-hermitian/rational-structure";
export {
  gcr,
  orthodir,
  orthomin,
  type ResidualNormOptions,
  type TruncationOptions,
} from "./solvers/orthomin/gcr";
export { orthores } from "./solvers/orthomin/orthores";
export { singularOrthomin } from "./solvers/orthomin/singular-orthomin";
export {
  type IsometricBasis,
  isometricArnoldi,
  type ThreeTermBasis,
  unitaryArnoldi,
} from "./solvers/shifted-unitary/bases";
export type {
  FieldWithScalar,
  ShiftedUnitaryOptions,
  ShiftedUnitaryReport,
  ShiftedUnitarySolver,
} from "./solvers/shifted-unitary/shifted-unitary";
export { shumr, sumr, suom } from "./solvers/shifted-unitary/solvers";
export { type AdiOptions, adiIteration } from "./solvers/splitting/adi-iteration";
export { inverseGmres } from "./solvers/splitting/inverse-gmres";
export type { InvertibleSplitting, SplittingOptions } from "./solvers/splitting/splitting";
export { tsmres } from "./solvers/splitting/tsmres";
export type { RankOneReport } from "./solvers/stalled-restarts/auxiliary";
export {
  gmresOptimalRankOne,
  type OptimalRankOneOptions,
  type OptimalRankOneReport,
} from "./solvers/stalled-restarts/optimal";
export { gmresRankOnePreconditioned } from "./solvers/stalled-restarts/preconditioned";
export {
  gmresPrescribedResiduals,
  type PrescribedResidualsOptions,
} from "./solvers/stalled-restarts/prescribed-residuals";
export {
  gmresPrescribedRitzValues,
  type PrescribedRitzValuesOptions,
} from "./solvers/stalled-restarts/prescribed-ritz-values";
export {
  type ResidualCurveOptions,
  rankOneForResidualCurve,
} from "./solvers/stalled-restarts/residual-curve";
export {
  gmresShiftedEigenvalue,
  type ShiftedEigenvalueOptions,
} from "./solvers/stalled-restarts/shifted-eigenvalue";
export { rankOneForSpectrum } from "./solvers/stalled-restarts/spectrum";
export {
  gmresStepwiseRankOne,
  type MinimizingUpdateOptions,
} from "./solvers/stalled-restarts/stepwise";
export { woodburySolve } from "./solvers/stalled-restarts/woodbury";
export {
  type ChebyshevIterationOptions,
  chebyshevIteration,
} from "./solvers/stationary/chebyshev-iteration";
export {
  convergenceBound,
  convergenceFactor,
  type SpectralRegion,
} from "./solvers/stationary/spectral-region";
export {
  type StationaryOptions,
  stationaryIteration,
} from "./solvers/stationary/stationary-iteration";
