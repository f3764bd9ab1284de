import { gmres } from "./arnoldi/gmres";
import { bicgstab } from "./bi-lanczos/bicgstab";
import type { Solver } from "./driver/solver";
import { cg } from "./hermitian/cg";
import { minres } from "./hermitian/minres";
import { idrs } from "./idr/idrs";

/** The matrices that a method is made for. */
export type MatrixClass = "general" | "hermitian" | "positive-definite";

/** A row of the table of solvers. */
export interface SolverEntry {
  readonly solver: Solver;
  readonly needs: MatrixClass;
  /** When to choose it. */
  readonly advice: string;
}

/** Every solver by its name, for programs that let a user choose. It pulls them all into a bundle. */
export const solvers: Readonly<Record<string, SolverEntry>> = {
  cg: { solver: cg, needs: "positive-definite", advice: "The first choice where it applies" },
  minres: { solver: minres, needs: "hermitian", advice: "The first choice if indefinite" },
  gmres: { solver: gmres, needs: "general", advice: "The safest with a good preconditioner" },
  bicgstab: { solver: bicgstab, needs: "general", advice: "Cheap steps and little memory" },
  idrs: { solver: idrs, needs: "general", advice: "Near full GMRES in steps, in fixed memory" },
};
