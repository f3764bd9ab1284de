import { parseVector } from "@favard/io";
import type { Vector } from "@favard/kernels";
import { blame, SettingError } from "../../compute/fault";
import { readChoice } from "../../compute/read-settings";
import type { SolveInput } from "../settings";
import type { Matrix } from "./matrix";
import { literal, type Source } from "./source";

/** A right-hand side, with the code that defines it as `b`. */
export interface RightHandSide {
  readonly b: Vector;
  readonly title: string;
  readonly source: Source;
}

function ones({ A }: Matrix): RightHandSide {
  const lines = ["const b = new Float64Array(A.rows).fill(1);"];
  return { b: new Float64Array(A.rows).fill(1), title: "All ones", source: { imports: [], lines } };
}

function product({ A }: Matrix): RightHandSide {
  const b = A.multiply(new Float64Array(A.cols).fill(1));
  const lines = ["const b = A.multiply(new Float64Array(A.cols).fill(1));"];
  return { b, title: "A·1", source: { imports: [], lines } };
}

function point({ A, shape = [A.rows] }: Matrix): RightHandSide {
  const middle = shape.reduce((index, size) => index * size + Math.floor(size / 2), 0);
  const b = new Float64Array(A.rows);
  b[middle] = 1;
  const lines = ["const b = new Float64Array(A.rows);", `b[${middle}] = 1;`];
  return { b, title: "Point source", source: { imports: [], lines } };
}

function own(matrix: Matrix): RightHandSide {
  return matrix.ownRhs ? { ...matrix.ownRhs, title: "The file's own" } : product(matrix);
}

async function file({ A }: Matrix, { rhsFile }: SolveInput): Promise<RightHandSide> {
  if (!rhsFile) throw new SettingError("rhsFile", "Choose a file with one entry for each row.");
  const bytes = await rhsFile.arrayBuffer();
  const b = blame("rhsFile", () => parseVector(bytes));
  if (b.length !== A.rows) {
    const message = `Expected ${A.rows} entries, one for each row, but found ${b.length}.`;
    throw new SettingError("rhsFile", message);
  }
  const lines = [`const b = await readVector(${literal(rhsFile.name)});`];
  return { b, title: rhsFile.name, source: { imports: [["io/node", "readVector"]], lines } };
}

/** The right-hand side that the settings ask for. */
export async function loadRightHandSide(matrix: Matrix, input: SolveInput): Promise<RightHandSide> {
  return readChoice(input.settings, "rhs", { ones, product, point, own, file })(matrix, input);
}
