import { encodeSolution } from "../solve/worker/encode";
import { runSolve } from "../solve/worker/run";

/** Everything that the worker computes. A task takes its input and a way to publish results. */
export const tasks = {
  solve: runSolve,
  encode: encodeSolution,
};
