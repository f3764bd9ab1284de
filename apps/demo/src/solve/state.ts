// What the worker tells the Solve page.
import type { MatrixProperties } from "@favard/kernels";
import type { SolverEntry, Status } from "@favard/krylov";
import type { PreconditionerEntry } from "@favard/preconditioners";
import type { Attempt } from "@favard/solve";
import type { Fault } from "../compute/fault";
import type { Point } from "../compute/points";

/** A picture of where the entries are: for each cell, row by row, how dark to draw it. */
export interface Pattern {
  readonly width: number;
  readonly height: number;
  readonly shades: Float32Array;
}

/** The system that is being solved. */
export interface Overview {
  readonly title: string;
  readonly rhs: string;
  readonly properties: MatrixProperties;
  readonly pattern: Pattern;
  /** The grid, for a generated problem. */
  readonly shape?: readonly number[];
}

/** A point on a convergence curve. */
export interface Sample {
  readonly iteration: number;
  readonly matvecs: number;
  /** Milliseconds, with the preconditioner's set-up. */
  readonly time: number;
  readonly relativeResidual: number;
}

/** One solve, as far as it has got. */
export interface Run {
  name: string;
  preconditioner: string;
  status: Status | "waiting" | "preparing" | "running" | "failed";
  /** Once it has ended, the last has the recomputed residual. */
  samples: Sample[];
  fault?: Fault;
  /** What `solve` tried, and what it has to say of the outcome. */
  attempts?: Attempt[];
  message?: string;
}

/** A vector that can cross between threads; complex entries are interleaved. */
export interface Solution {
  readonly data: Float64Array;
  readonly isComplex: boolean;
}

/** The Ritz values of one operator, or why there are none. */
export type Spectrum = { readonly values: Point[] } | { readonly reason: string };

/** The results of a run. Solutions have keys of their own, so that each is sent once. */
export interface SolveState {
  /** What the worker is busy with. */
  readonly phase: string;
  readonly overview: Overview;
  /** Absent if it was left to the solver. */
  readonly rtol?: number;
  readonly code: string;
  readonly runs: Run[];
  /** By preconditioner; that of `"none"` is the matrix's own. */
  readonly spectra: Readonly<Record<string, Spectrum>>;
  readonly [run: `solution${number}`]: Solution | undefined;
}

/** The methods and preconditioners that there are. */
export interface Catalog {
  readonly methods: Readonly<Record<string, Omit<SolverEntry, "solver">>>;
  readonly preconditioners: Readonly<Record<string, Omit<PreconditionerEntry, "build">>>;
}
