// The solvers by name, for programs that let a user choose. A table pulls all of its solvers into a bundle.

import { gmresDeflationPreconditioned } from "./arnoldi/deflation-preconditioned";
import { fgmres } from "./arnoldi/fgmres";
import { fom } from "./arnoldi/fom";
import { gcrodr } from "./arnoldi/gcrodr";
import { gmres } from "./arnoldi/gmres";
import { iom } from "./arnoldi/iom";
import { lgmres } from "./arnoldi/lgmres";
import { newtonGmres } from "./arnoldi/newton-gmres";
import { orthores } from "./arnoldi/orthores";
import { simplerFom, simplerGmres } from "./arnoldi/simpler";
import { diom, dqgmres, qgmres } from "./arnoldi/truncated";
import { bicg } from "./bi-lanczos/bicg";
import { bicgstab } from "./bi-lanczos/bicgstab";
import { cgs } from "./bi-lanczos/cgs";
import { cocg } from "./bi-lanczos/cocg";
import { qmr } from "./bi-lanczos/qmr";
import { simplerBicg } from "./bi-lanczos/simpler-bicg";
import { tfqmr } from "./bi-lanczos/tfqmr";
import { blockCg } from "./block/block-cg";
import { blockGmres } from "./block/block-gmres";
import type { BlockSolver } from "./block/block-solver";
import { blockCraig } from "./craig/block-craig";
import { globalCraig } from "./craig/global-craig";
import type { Solver } from "./driver/solver";
import { cg } from "./hermitian/cg";
import { conjugateResidual } from "./hermitian/conjugate-residual";
import { minres } from "./hermitian/minres";
import { steepestDescent } from "./hermitian/steepest-descent";
import { symmlq } from "./hermitian/symmlq";
import { bicgstabl } from "./idr/bicgstabl";
import { gbicgstab } from "./idr/gbicgstab";
import { idrs } from "./idr/idrs";
import { qmridr } from "./idr/qmridr";
import { lsmr } from "./least-squares/lsmr";
import { lsqr } from "./least-squares/lsqr";
import { type ProgressiveOptions, progressiveFom, progressiveGmres } from "./low-rank/progressive";
import { gcr, orthodir, orthomin } from "./minimal-residual/gcr";
import { singularOrthomin } from "./minimal-residual/singular-orthomin";
import { multiShiftGmres } from "./multi-shift/multi-shift-gmres";
import { multiShiftQmridr } from "./multi-shift/multi-shift-qmridr";
import type { MultiShiftSolver } from "./multi-shift/shifted-systems";
import { gmresOptimalRankOne } from "./rank-one/optimal";
import { gmresRankOnePreconditioned } from "./rank-one/preconditioned";
import { gmresPrescribedResiduals } from "./rank-one/prescribed-residuals";
import { gmresPrescribedRitzValues } from "./rank-one/prescribed-ritz-values";
import { gmresShiftedEigenvalue } from "./rank-one/shifted-eigenvalue";
import { gmresStepwiseRankOne } from "./rank-one/stepwise";
import { type AdiOptions, adiIteration } from "./splitting/adi-iteration";
import { inverseGmres } from "./splitting/inverse-gmres";
import type { SplittingOptions } from "./splitting/splitting";
import { tsmres } from "./splitting/tsmres";
import { chebyshevIteration } from "./stationary/chebyshev-iteration";
import { stationaryIteration } from "./stationary/stationary-iteration";
import type { ShiftedUnitarySolver } from "./unitary/shifted-unitary";
import { shumr, sumr, suom } from "./unitary/solvers";

/** The matrices that a method is made for. All but `"any-shape"` are square. */
export type MatrixClass =
  "any-shape" | "general" | "real" | "hermitian" | "positive-definite" | "complex-symmetric";

/** A row of a table of solvers. */
export interface SolverEntry<S = Solver> {
  readonly solver: S;
  readonly needs: MatrixClass;
  /** When to choose it. */
  readonly advice: string;
}

/** The solvers for one system, the most useful first. */
export const solvers: Readonly<Record<string, SolverEntry>> = {
  cg: { solver: cg, needs: "positive-definite", advice: "The first choice where it applies" },
  minres: { solver: minres, needs: "hermitian", advice: "The first choice if indefinite" },
  gmres: { solver: gmres, needs: "general", advice: "The safest with a good preconditioner" },
  bicgstab: { solver: bicgstab, needs: "general", advice: "Cheap steps and little memory" },
  idrs: { solver: idrs, needs: "general", advice: "Near full GMRES in products, in fixed memory" },
  gbicgstab: {
    solver: gbicgstab,
    needs: "general",
    advice: "Strong convection, where `bicgstab` and `idrs` stall",
  },
  bicgstabl: {
    solver: bicgstabl,
    needs: "general",
    advice: "The same in less memory, for more products",
  },
  qmridr: {
    solver: qmridr,
    needs: "general",
    advice: "A smooth `idrs`; the preconditioner may vary",
  },
  fgmres: {
    solver: fgmres,
    needs: "general",
    advice: "The preconditioner varies, as an inner solve does",
  },
  lgmres: { solver: lgmres, needs: "general", advice: "Restarts slow `gmres` down" },
  gcrodr: {
    solver: gcrodr,
    needs: "general",
    advice: "A few small eigenvalues; a sequence of systems",
  },
  gmresDeflationPreconditioned: {
    solver: gmresDeflationPreconditioned,
    needs: "general",
    advice: "Small eigenvalues stall `gmres`, and there is memory to spare",
  },
  gmresPrescribedResiduals: {
    solver: gmresPrescribedResiduals,
    needs: "real",
    advice: "`gmres` stalls, and a longer cycle does not fit",
  },
  gmresPrescribedRitzValues: {
    solver: gmresPrescribedRitzValues,
    needs: "real",
    advice: "The same, through one small eigenvalue or pair",
  },
  gmresShiftedEigenvalue: {
    solver: gmresShiftedEigenvalue,
    needs: "real",
    advice: "The same, for a nearly normal matrix",
  },
  gmresRankOnePreconditioned: {
    solver: gmresRankOnePreconditioned,
    needs: "real",
    advice: "`gmres` is slow; a residual that only falls",
  },
  gmresStepwiseRankOne: {
    solver: gmresStepwiseRankOne,
    needs: "real",
    advice: "`gmres` stalls after a good start",
  },
  gmresOptimalRankOne: {
    solver: gmresOptimalRankOne,
    needs: "real",
    advice: "The same, with the update chosen for several steps at once",
  },
  newtonGmres: {
    solver: newtonGmres,
    needs: "general",
    advice: "Orthogonalising takes most of the time of `gmres`",
  },
  cocg: { solver: cocg, needs: "complex-symmetric", advice: "Damped waves; one product a step" },
  lsqr: { solver: lsqr, needs: "any-shape", advice: "Least squares and least norm" },
  lsmr: {
    solver: lsmr,
    needs: "any-shape",
    advice: "The same; stops sooner if there is no exact solution",
  },
  symmlq: {
    solver: symmlq,
    needs: "hermitian",
    advice: "The iterates of `cg`, safe if indefinite",
  },
  conjugateResidual: {
    solver: conjugateResidual,
    needs: "positive-definite",
    advice: "A residual that only falls",
  },
  chebyshevIteration: {
    solver: chebyshevIteration,
    needs: "positive-definite",
    advice: "The spectrum is known; any matrix if given a region",
  },
  steepestDescent: {
    solver: steepestDescent,
    needs: "positive-definite",
    advice: "For comparison",
  },
  stationaryIteration: {
    solver: stationaryIteration,
    needs: "general",
    advice: "Runs a convergent splitting on its own",
  },
  bicg: { solver: bicg, needs: "general", advice: "For comparison; needs the adjoint" },
  qmr: { solver: qmr, needs: "general", advice: "A smooth `bicg` that steps over breakdowns" },
  cgs: { solver: cgs, needs: "general", advice: "Fast when it works, but erratic" },
  tfqmr: { solver: tfqmr, needs: "general", advice: "A smooth `cgs`" },
  simplerBicg: {
    solver: simplerBicg,
    needs: "general",
    advice: "The iterates of `bicg`, from another basis",
  },
  fom: { solver: fom, needs: "general", advice: "The Galerkin partner of `gmres`" },
  simplerGmres: {
    solver: simplerGmres,
    needs: "general",
    advice: "The iterates of `gmres`, with no rotations",
  },
  simplerFom: {
    solver: simplerFom,
    needs: "general",
    advice: "The iterates of `fom`, with no rotations",
  },
  iom: { solver: iom, needs: "general", advice: "Nearly Hermitian matrices" },
  diom: { solver: diom, needs: "general", advice: "`iom` in fixed memory" },
  qgmres: { solver: qgmres, needs: "general", advice: "`gmres` with less orthogonalisation" },
  dqgmres: {
    solver: dqgmres,
    needs: "general",
    advice: "`qgmres` in fixed memory; the preconditioner may vary",
  },
  gcr: {
    solver: gcr,
    needs: "general",
    advice: "A definite Hermitian part; the preconditioner may vary",
  },
  orthomin: { solver: orthomin, needs: "general", advice: "`gcr` in fixed memory" },
  singularOrthomin: {
    solver: singularOrthomin,
    needs: "general",
    advice: "Singular systems with no solution",
  },
  orthodir: { solver: orthodir, needs: "general", advice: "`gcr` that survives stagnation" },
  orthores: {
    solver: orthores,
    needs: "general",
    advice: "The iterates of `fom`, from the residuals",
  },
};

/** The solvers for several right-hand sides at once. */
export const blockSolvers: Readonly<Record<string, SolverEntry<BlockSolver>>> = {
  blockCg: {
    solver: blockCg,
    needs: "positive-definite",
    advice: "Several right-hand sides at once",
  },
  blockGmres: { solver: blockGmres, needs: "general", advice: "Several right-hand sides at once" },
  blockCraig: {
    solver: blockCraig,
    needs: "general",
    advice: "Many right-hand sides in fixed memory; needs the adjoint",
  },
  globalCraig: {
    solver: globalCraig,
    needs: "general",
    advice: "Well-conditioned or skew-Hermitian matrices",
  },
};

/** The solvers for several shifts at once. */
export const multiShiftSolvers: Readonly<Record<string, SolverEntry<MultiShiftSolver<object>>>> = {
  multiShiftQmridr: {
    solver: multiShiftQmridr,
    needs: "general",
    advice: "Many shifts, in fixed memory",
  },
  multiShiftGmres: {
    solver: multiShiftGmres,
    needs: "general",
    advice: "Many shifts, in the fewest products",
  },
};

/** A solver that is told the structure of its matrix. That structure decides its options. */
export type StructuredEntry = Pick<SolverEntry, "advice"> &
  (
    | { readonly needs: "shifted-unitary"; readonly solver: ShiftedUnitarySolver }
    | { readonly needs: "nearly-hermitian"; readonly solver: Solver<ProgressiveOptions> }
    | { readonly needs: "splitting"; readonly solver: Solver<SplittingOptions> }
    | { readonly needs: "two-directions"; readonly solver: Solver<AdiOptions> }
  );

/** The solvers that take the structure of their matrix as options. */
export const structuredSolvers: Readonly<Record<string, StructuredEntry>> = {
  sumr: {
    solver: sumr,
    needs: "shifted-unitary",
    advice: "The iterates of full `gmres`, in fixed memory",
  },
  shumr: {
    solver: shumr,
    needs: "shifted-unitary",
    advice: "The same, from a three-term recurrence",
  },
  suom: { solver: suom, needs: "shifted-unitary", advice: "The Galerkin partner of `shumr`" },
  progressiveGmres: {
    solver: progressiveGmres,
    needs: "nearly-hermitian",
    advice: "The iterates of full `gmres`, in fixed memory",
  },
  progressiveFom: {
    solver: progressiveFom,
    needs: "nearly-hermitian",
    advice: "The Galerkin partner of `progressiveGmres`",
  },
  tsmres: {
    solver: tsmres,
    needs: "splitting",
    advice: "It is not known which half preconditions well",
  },
  inverseGmres: { solver: inverseGmres, needs: "splitting", advice: "The half `R` dominates" },
  adiIteration: {
    solver: adiIteration,
    needs: "two-directions",
    advice: "Separable problems on a rectangle",
  },
};
