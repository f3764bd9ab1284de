import { join } from "node:path";
import { convectionDiffusion, diffusion, helmholtz } from "@favard/gallery";
import { readMatrix } from "@favard/io/node";
import { ComplexVector, type SparseMatrix, type Vector } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { type SolveResult, solvers } from "@favard/krylov";
import { ic0, ilu0 } from "@favard/preconditioners";
import { matrixFolder } from "./data";
import { unstructuredMesh } from "./mesh";

/** A solve of a fixed number of steps, chosen to end before the residual reaches rounding level. */
export interface Case {
  readonly name: string;
  readonly A: SparseMatrix;
  readonly b: Vector;
  readonly method: "cg" | "gmres" | "bicgstab";
  /** With IC(0) for CG, and otherwise ILU(0). */
  readonly isPreconditioned: boolean;
  readonly steps: number;
}

/** A method, its steps plain, and its steps preconditioned; 0 for no such case. */
type Plan = readonly [Case["method"], number, number];

function casesOf(name: string, A: SparseMatrix, ...plans: Plan[]): Case[] {
  const real = new Float64Array(A.rows).map((_, i) => randomAt(0, i));
  const b = A.field === "real" ? real : ComplexVector.fromParts(real);
  return plans
    .flatMap(([method, ...counts]) =>
      counts.map((steps, k) => ({ name, A, b, method, steps, isPreconditioned: k === 1 })),
    )
    .filter(({ steps }) => steps > 0);
}

/** The fixed suite. */
export async function fixedCases(): Promise<Case[]> {
  const folder = matrixFolder();
  const real = async (name: string, ...plans: Plan[]): Promise<Case[]> =>
    folder ? casesOf(name, await readMatrix(join(folder, `${name}.mtx.gz`)), ...plans) : [];
  return [
    ...casesOf("diffusion, 100²", diffusion([100, 100]), ["cg", 600, 100]),
    ...casesOf("diffusion, 100³", diffusion([100, 100, 100]), ["cg", 150, 100]),
    ...casesOf("mesh, 200,000 points", unstructuredMesh(2e5), ["cg", 300, 200]),
    ...casesOf(
      "convection, 100²",
      convectionDiffusion([100, 100]),
      ["gmres", 300, 0],
      ["bicgstab", 150, 0],
    ),
    ...casesOf(
      "convection, 64³",
      convectionDiffusion([64, 64, 64]),
      ["gmres", 90, 60],
      ["bicgstab", 100, 35],
    ),
    ...casesOf(
      "Helmholtz, 46³, complex",
      helmholtz([46, 46, 46]),
      ["gmres", 90, 90],
      ["bicgstab", 100, 50],
    ),
    ...(await real("memplus", ["gmres", 0, 300], ["bicgstab", 500, 0])),
    ...(await real("wang4", ["gmres", 300, 0], ["bicgstab", 0, 40])),
    ...(await real("raefsky2", ["gmres", 0, 60], ["bicgstab", 300, 0])),
    ...(await real("bcsstk15", ["cg", 1000, 200])),
    ...(await real("conf5_0-4x4-10", ["gmres", 300, 0], ["bicgstab", 200, 0])),
  ];
}

/** Runs a case through the public calls, set-up included. */
export function solveCase({ A, b, method, isPreconditioned, steps }: Case, rtol = 0): SolveResult {
  const preconditioner = isPreconditioned ? (method === "cg" ? ic0 : ilu0)(A) : undefined;
  return solvers[method].solver(A, b, { preconditioner, rtol, maxIterations: steps });
}
