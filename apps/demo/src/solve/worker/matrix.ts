import { convectionDiffusion, diffusion, helmholtz, poisson } from "@favard/gallery";
import { type ReadOptions, streamMatrixFile } from "@favard/io";
import type { SparseMatrix, Vector } from "@favard/kernels";
import { blame, faultOf, SettingError } from "../../compute/fault";
import { readChoice, readInteger, readNumber } from "../../compute/read-settings";
import { equations } from "../equations";
import type { SolveInput } from "../settings";
import { argumentsOf, type Source } from "./source";

/** A matrix, with the code that defines it as `A`. */
export interface Matrix {
  readonly A: SparseMatrix;
  readonly title: string;
  readonly source: Source;
  readonly shape?: readonly number[];
  /** The right-hand side that its file holds, and the code that reads it. */
  readonly ownRhs?: { readonly b: Vector; readonly source: Source };
}

const GENERATORS = { poisson, diffusion, convectionDiffusion, helmholtz };
/** The most points per axis in one to three dimensions: beyond them a tab runs out of memory. */
const LARGEST_SIZES = [8_000_000, 2800, 200];

function generateMatrix({ settings }: SolveInput): Matrix {
  const { label, parameter } = readChoice(settings, "problem", equations);
  const dimensions = readInteger(settings, "dimensions", [1, 3]);
  const size = readInteger(settings, "size", [2, LARGEST_SIZES[dimensions - 1]]);
  const shape = Array<number>(dimensions).fill(size);
  const options =
    parameter?.options(readNumber(settings, parameter.key, parameter.range), dimensions) ?? {};
  const generator = readChoice(settings, "problem", GENERATORS);
  return {
    A: blame("size", () => generator(shape, options)),
    title: `${label}, ${shape.join(" × ")} points`,
    shape,
    source: {
      imports: [["gallery", settings.problem]],
      lines: [`const A = ${settings.problem}(${argumentsOf(shape, options)});`],
    },
  };
}

function readOptionsOf({ settings }: SolveInput): ReadOptions {
  const { layout, decimal, scalarType, member } = settings;
  const indexBase = settings.indexBase && readInteger(settings, "indexBase", [0, 1]);
  const skipLines = settings.skipLines && readInteger(settings, "skipLines", [0, 1e6]);
  const all = Object.entries({ layout, indexBase, decimal, scalarType, skipLines, member });
  return Object.fromEntries(all.filter(([, value]) => value !== ""));
}

async function readMatrix(input: SolveInput): Promise<Matrix> {
  const file = input.matrixFile;
  if (!file) throw new SettingError("matrixFile", "Choose a file. A link does not carry it.");
  const options = readOptionsOf(input);
  const { matrix: A, rightHandSides } = await streamMatrixFile(file, options).catch((error) => {
    throw new SettingError("matrixFile", faultOf(error).message);
  });
  if (A.rows === 0 || A.cols === 0) throw new SettingError("matrixFile", "The matrix is empty.");
  const read = (reader: string, name: string, tail = ""): Source => {
    const call = `await ${reader}(${argumentsOf(file.name, options)})`;
    return {
      imports: [["io/node", reader]],
      lines: [`const ${name} = ${tail ? `(${call})${tail}` : call};`],
    };
  };
  return {
    A,
    title: file.name,
    source: read("readMatrix", "A"),
    ownRhs: rightHandSides && {
      b: rightHandSides.column(0),
      source: read("readColumns", "b", ".column(0)"),
    },
  };
}

/** The matrix that the settings ask for. */
export async function loadMatrix(input: SolveInput): Promise<Matrix> {
  return input.settings.problem === "file" ? readMatrix(input) : generateMatrix(input);
}
