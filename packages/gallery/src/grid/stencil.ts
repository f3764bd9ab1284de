import { ArgumentRangeError, type Field, type SparseMatrix } from "@favard/kernels";
import { checkArray, checkInteger, checkNumber } from "@favard/kernels/internal-checks";
import { allocateCsr, sparseOf } from "@favard/kernels/internal-data";

/**
 * The interior points along each of one to three axes. The spacing is `h = 1 / (n + 1)` on every
 * axis, with `n` the largest count, and the first axis varies fastest in the numbering.
 */
export type GridShape = readonly number[];

/** A constant, or a function of position. Absent coordinates are 0. */
export type Coefficient = number | ((x: number, y: number, z: number) => number);

/** The options that every grid problem takes. */
export interface GridOptions {
  /** Generates only rows `start` to `end − 1`, with all the columns: one process's share. */
  readonly rowRange?: readonly [start: number, end: number];
}

/** The terms of `−∇·(a ∇u) + v·∇u + (c + i d) u`. */
export interface Equation {
  readonly diffusion: Coefficient;
  readonly velocity?: readonly Coefficient[];
  readonly reaction?: Coefficient;
  readonly imaginaryReaction?: number;
  readonly upwind?: boolean;
}

/** Throws unless `value` is a `Coefficient`. */
export function checkCoefficient(name: string, value: unknown): void {
  if (typeof value !== "function") checkNumber(name, value, "a finite number or a function");
}

/** Throws unless `shape` is a `GridShape`. */
export function checkShape(shape: unknown): asserts shape is GridShape {
  checkArray("shape", shape);
  if (shape.length < 1 || shape.length > 3) {
    throw new ArgumentRangeError("shape", "1 to 3 sizes", `${shape.length}`);
  }
  for (let axis = 0; axis < shape.length; axis++) checkInteger(`shape[${axis}]`, shape[axis], 1);
}

/** Throws unless `shape` has `dimensions` sizes. */
export function checkDimensions(shape: GridShape, dimensions: number): void {
  checkShape(shape);
  if (shape.length !== dimensions)
    throw new ArgumentRangeError("shape", `${dimensions} sizes`, `${shape.length}`);
}

function functionOf(name: string, coefficient: Coefficient): Exclude<Coefficient, number> {
  if (typeof coefficient === "number") return () => coefficient;
  return (x, y, z) => {
    const value = coefficient(x, y, z);
    if (!Number.isFinite(value)) checkNumber(`${name}(${x}, ${y}, ${z})`, value);
    return value;
  };
}

/** The finite-difference matrix of `equation`, times `h²`, with zero boundary values. */
export function discretize<F extends Field>(
  shape: GridShape,
  equation: Equation,
  { rowRange }: GridOptions,
): SparseMatrix<F> {
  const [nx, ny = 1, nz = 1] = shape;
  const order = nx * ny * nz;
  const [start, end] = rowRange ?? [0, order];
  checkInteger("rowRange[1]", end, 0, order);
  checkInteger("rowRange[0]", start, 0, end);
  const dimensions = shape.length;
  const h = 1 / (Math.max(nx, ny, nz) + 1);
  const strides = [1, nx, nx * ny];
  const diffusion = functionOf("coefficient", equation.diffusion);
  const reaction = functionOf("reaction", equation.reaction ?? 0);
  const velocity = strides.map((_, axis) => functionOf("velocity", equation.velocity?.[axis] ?? 0));
  const width = equation.imaginaryReaction === undefined ? 1 : 2;
  const capacity = (2 * dimensions + 1) * (end - start);
  const A = allocateCsr(end - start, order, width === 1 ? "real" : "complex", capacity);
  const { rowPointers, colIndices, data } = A;

  const index = new Int32Array(3);
  const [before, after] = [new Float64Array(3), new Float64Array(3)];
  // Half-integer indices are exact, so two neighbours see the same value on the face between them.
  const position = (axis: number, along: number, step: number): number =>
    axis < dimensions ? (index[axis] + 1 + (axis === along ? step : 0)) * h : 0;
  const sample = (f: typeof diffusion, along: number, step: number): number =>
    f(position(0, along, step), position(1, along, step), position(2, along, step));
  let size = 0;
  const put = (column: number, value: number): void => {
    colIndices[size] = column;
    data[width * size++] = value;
  };
  for (let row = start; row < end; row++) {
    for (let axis = 0; axis < dimensions; axis++) {
      index[axis] = Math.floor(row / strides[axis]) % shape[axis];
    }
    let center = h * h * sample(reaction, 0, 0);
    for (let axis = 0; axis < dimensions; axis++) {
      const flow = (h * sample(velocity[axis], 0, 0)) / 2;
      // Upwind differences are central ones with this much more diffusion.
      const added = equation.upwind ? Math.abs(flow) : 0;
      const lower = sample(diffusion, axis, -0.5) + added;
      const upper = sample(diffusion, axis, 0.5) + added;
      before[axis] = -lower - flow;
      after[axis] = -upper + flow;
      center += lower + upper;
    }
    for (let axis = dimensions - 1; axis >= 0; axis--) {
      if (index[axis] > 0) put(row - strides[axis], before[axis]);
    }
    if (width === 2) data[2 * size + 1] = h * h * (equation.imaginaryReaction ?? 0);
    put(row, center);
    for (let axis = 0; axis < dimensions; axis++) {
      if (index[axis] < shape[axis] - 1) put(row + strides[axis], after[axis]);
    }
    rowPointers[row - start + 1] = size;
  }
  // Views, since a copy without the few spare entries would double the peak memory.
  return sparseOf({
    ...A,
    colIndices: colIndices.subarray(0, size),
    data: data.subarray(0, width * size),
  });
}
