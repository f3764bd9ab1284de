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
export type { Coefficient, GridOptions, GridShape } from "./grid/stencil";
