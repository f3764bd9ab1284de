import { computeCircle } from "../eigenvalues/circle/compute";
import { computeRitz } from "../eigenvalues/ritz/compute";
import { computeFamily } from "../polynomials/families/compute";
import { computeFits } from "../polynomials/fits/compute";
import { computeInterpolant } from "../polynomials/interpolation/compute";
import { encodeSolution } from "../solve/worker/encode";
import { runSolve } from "../solve/worker/run";

/** Everything that the worker computes. A task takes its input and a way to publish results. */
export const tasks = {
  solve: runSolve,
  encode: encodeSolution,
  family: computeFamily,
  interpolant: computeInterpolant,
  fits: computeFits,
  circle: computeCircle,
  ritz: computeRitz,
};
