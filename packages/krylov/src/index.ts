export {
  type DeflationOptions,
  gmresDeflationPreconditioned,
} from "./arnoldi/deflation-preconditioned";
export { fgmres } from "./arnoldi/fgmres";
export { fom } from "./arnoldi/fom";
export { type GcrodrOptions, type GcrodrReport, gcrodr } from "./arnoldi/gcrodr";
export { gmres } from "./arnoldi/gmres";
export { type IomOptions, iom } from "./arnoldi/iom";
export { type LgmresOptions, lgmres } from "./arnoldi/lgmres";
export {
  type NewtonGmresOptions,
  type NewtonGmresReport,
  newtonGmres,
} from "./arnoldi/newton-gmres";
export { orthores } from "./arnoldi/orthores";
export type { GmresOptions, OrthogonalBasisOptions, RestartOptions } from "./arnoldi/restarted";
export { simplerFom, simplerGmres } from "./arnoldi/simpler";
export { diom, dqgmres, qgmres, type WindowOptions } from "./arnoldi/truncated";
export type { Orthogonalization } from "./basis/arnoldi-process";
export type { IdrProcessOptions } from "./basis/idr-process";
export { bicg } from "./bi-lanczos/bicg";
export { bicgstab } from "./bi-lanczos/bicgstab";
export { cgs } from "./bi-lanczos/cgs";
export { cocg } from "./bi-lanczos/cocg";
export { type QmrOptions, qmr } from "./bi-lanczos/qmr";
export { simplerBicg } from "./bi-lanczos/simpler-bicg";
export { tfqmr } from "./bi-lanczos/tfqmr";
export { blockCg } from "./block/block-cg";
export { type BlockGmresOptions, blockGmres } from "./block/block-gmres";
export type { Block, BlockOptions, BlockSolver, FieldOfBlock } from "./block/block-solver";
export {
  blockSolvers,
  type MatrixClass,
  multiShiftSolvers,
  type SolverEntry,
  type StructuredEntry,
  solvers,
  structuredSolvers,
} from "./catalog";
export { blockCraig } from "./craig/block-craig";
export { type GlobalCraigOptions, globalCraig } from "./craig/global-craig";
export type { Progress, RunOptions, SolverOptions, StoppingOptions } from "./driver/options";
export type { GroupResult, SolveResult, Status } from "./driver/result";
export type { Shifts } from "./driver/scalars";
export type { PreparedSolver, Solver } from "./driver/solver";
export { type EigsResult, eigs, hermitianEigs } from "./eigen/eigs";
export type { EigsOptions, Which } from "./eigen/options";
export { quadraticRitzPairs } from "./eigen/quadratic";
export type { ActionOptions, ActionResult } from "./functions/action";
export {
  type ExpOptions,
  expMultiply,
  type FieldOfAction,
  type PhiOptions,
  phiMultiply,
} from "./functions/exponential";
export { sqrtMultiply } from "./functions/square-root";
export { cg } from "./hermitian/cg";
export { conjugateResidual } from "./hermitian/conjugate-residual";
export { minres } from "./hermitian/minres";
export { steepestDescent } from "./hermitian/steepest-descent";
export { symmlq } from "./hermitian/symmlq";
export { type BicgstablOptions, bicgstabl } from "./idr/bicgstabl";
export { type GbicgstabOptions, gbicgstab } from "./idr/gbicgstab";
export { type IdrsOptions, idrs } from "./idr/idrs";
export { type QmridrOptions, qmridr } from "./idr/qmridr";
export type { ShadowOptions } from "./idr/shadow-space";
export type { SmoothingOptions } from "./idr/smoothing";
export type { LeastSquaresReport } from "./least-squares/least-squares-driver";
export type {
  LeastSquaresSolver,
  LeastSquaresSolverOptions,
} from "./least-squares/least-squares-solver";
export { lsmr } from "./least-squares/lsmr";
export { lsqr } from "./least-squares/lsqr";
export {
  orthogonalityLoss,
  type ProgressiveResiduals,
  type ProgressiveResidualsOptions,
  progressiveResiduals,
} from "./low-rank/diagnostics";
export {
  type LowRankFactors,
  type SkewFactorsOptions,
  skewHermitianFactors,
} from "./low-rank/factors";
export { fastArnoldi } from "./low-rank/fast-arnoldi";
export {
  type ProgressiveOptions,
  type ProgressiveReport,
  progressiveFom,
  progressiveGmres,
} from "./low-rank/progressive";
export type { FastArnoldiOptions } from "./low-rank/rational-structure";
export { gcr, orthodir, orthomin, type TruncationOptions } from "./minimal-residual/gcr";
export { singularOrthomin } from "./minimal-residual/singular-orthomin";
export { type MultiShiftGmresOptions, multiShiftGmres } from "./multi-shift/multi-shift-gmres";
export { multiShiftQmridr } from "./multi-shift/multi-shift-qmridr";
export type {
  FieldOfShifts,
  MultiShiftOptions,
  MultiShiftSolver,
} from "./multi-shift/shifted-systems";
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
} from "./public-basis/bases";
export {
  type GolubKahanBasis,
  golubKahan,
  type SingularTriplets,
} from "./public-basis/golub-kahan";
export type { BasisStatus, GrowingBasis, KrylovBasis } from "./public-basis/krylov-basis";
export type { RitzPairs } from "./public-basis/ritz";
export {
  extendedArnoldi,
  type GeneralizedArnoldiOptions,
  generalizedArnoldi,
  type ProjectionBasis,
} from "./public-basis/two-operator-bases";
export type { RankOneReport } from "./rank-one/auxiliary";
export {
  gmresOptimalRankOne,
  type OptimalRankOneOptions,
  type OptimalRankOneReport,
} from "./rank-one/optimal";
export { gmresRankOnePreconditioned } from "./rank-one/preconditioned";
export {
  gmresPrescribedResiduals,
  type PrescribedResidualsOptions,
} from "./rank-one/prescribed-residuals";
export {
  gmresPrescribedRitzValues,
  type PrescribedRitzValuesOptions,
} from "./rank-one/prescribed-ritz-values";
export { type ResidualCurveOptions, rankOneForResidualCurve } from "./rank-one/residual-curve";
export {
  gmresShiftedEigenvalue,
  type ShiftedEigenvalueOptions,
} from "./rank-one/shifted-eigenvalue";
export { rankOneForSpectrum } from "./rank-one/spectrum";
export { gmresStepwiseRankOne, type MinimizingUpdateOptions } from "./rank-one/stepwise";
export { woodburySolve } from "./rank-one/woodbury";
export { type AdiOptions, adiIteration } from "./splitting/adi-iteration";
export { inverseGmres } from "./splitting/inverse-gmres";
export type { InvertibleSplitting, SplittingOptions } from "./splitting/splitting";
export { tsmres } from "./splitting/tsmres";
export {
  type ChebyshevIterationOptions,
  chebyshevIteration,
} from "./stationary/chebyshev-iteration";
export {
  convergenceBound,
  convergenceFactor,
  type SpectralRegion,
} from "./stationary/spectral-region";
export { type StationaryOptions, stationaryIteration } from "./stationary/stationary-iteration";
export type { StructureOptions } from "./structure/probe";
export {
  type IsometricBasis,
  isometricArnoldi,
  type ThreeTermBasis,
  unitaryArnoldi,
} from "./unitary/bases";
export type {
  FieldWithScalar,
  ShiftedUnitaryOptions,
  ShiftedUnitaryReport,
  ShiftedUnitarySolver,
} from "./unitary/shifted-unitary";
export { shumr, sumr, suom } from "./unitary/solvers";
