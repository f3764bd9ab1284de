export { generate, problemNames, problemShape } from "./generate";
export {
  type ConvectionDiffusionOptions,
  convectionDiffusion,
  type DiffusionOptions,
  diffusion,
  type HelmholtzOptions,
  helmholtz,
  poisson,
} from "./grid/problems";
export { sampleOnGrid } from "./grid/sample";
export type { Coefficient, GridOptions, GridShape } from "./grid/stencil";
export {
  boundaryLayerProblem,
  complexToeplitzProblem,
  convectedWaveProblem,
  ellipseProblem,
  indefiniteConvectionProblem,
  periodicConvectionDiffusion,
  shiftedConvectionProblem,
  strongConvectionProblem,
} from "./published/krylov";
export type { LinearSystem } from "./published/system";
