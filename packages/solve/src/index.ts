export type { Attempt, AutomaticResult, Plan } from "./result";
export { type AutomaticSolver, type PreparedSolve, type SolveOptions, solve } from "./solve";
