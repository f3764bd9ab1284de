// Dense, tridiagonal and unitary eigenproblems beside LAPACK, on one thread.
import { writeFileSync } from "node:fs";
import {
  eigenvalues,
  factoredTridiagonalEigen,
  hermitianEigen,
  inverseUnitaryEigen,
  svd,
  tridiagonalEigen,
  unitaryEigen,
  unitaryHessenberg,
} from "@favard/eigen";
import { ComplexVector, DenseMatrix, type Field, setThreads } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { race, seconds } from "../measure";
import { runScipy, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

type Tridiagonal = readonly [diagonal: Float64Array, offDiagonal: Float64Array];

const FIELDS = ["real", "complex"] as const;

function random(length: number, seed: number): Float64Array {
  return new Float64Array(length).map((_, k) => 2 * randomAt(seed, k) - 1);
}

function legendre(n: number): Tridiagonal {
  return [
    new Float64Array(n),
    new Float64Array(n - 1).map((_, k) => (k + 1) / Math.sqrt(4 * (k + 1) ** 2 - 1)),
  ];
}

const TRIDIAGONALS: Record<string, (n: number) => Tridiagonal> = {
  random: (n) => [random(n, 1), random(n - 1, 2)],
  Legendre: legendre,
};

/** A row for each routine, which must find the eigenvalues that we do. */
function compare(
  work: string,
  data: Float64Array,
  targets: Record<string, string>,
  solve: () => Float64Array | ComplexVector,
): { rows: string[][]; time: number | undefined } {
  const values = solve();
  const expected = (values instanceof Float64Array ? values : values.real()).toSorted();
  const path = scratchPath("eigen.data");
  writeFileSync(path, data);
  const lapack = (routine: string) => (): number | undefined => {
    const result = runScipy<{ realParts: number[] }>("scipy_eigen.py", {
      routine,
      path,
      order: expected.length,
    });
    if (result?.realParts.some((part, k) => !(Math.abs(part - expected[k]) < 1e-10))) {
      throw new Error(`${routine} and Favard disagree on ${work}`);
    }
    return result?.seconds;
  };
  const routines = Object.keys(targets);
  const times = race<string>({
    favard: () => seconds(solve),
    ...Object.fromEntries(routines.map((routine) => [routine, lapack(routine)])),
  });
  return {
    rows: routines.map((routine) =>
      row(work, times.favard, routine, times[routine], targets[routine]),
    ),
    time: times.favard,
  };
}

function row(
  work: string,
  ours: number | undefined,
  peer: string,
  theirs: number | undefined,
  target: string,
): string[] {
  return [
    work,
    formatSeconds(ours),
    peer,
    formatSeconds(theirs),
    formatRatio(theirs, ours),
    target,
  ];
}

function compareTridiagonal(
  n: number,
  vectors: boolean,
  targets: Record<string, string>,
): string[][] {
  return Object.entries(TRIDIAGONALS).flatMap(([name, generate]) => {
    const [d, e] = generate(n);
    const work = `Tridiagonal ${vectors ? "with vectors" : "values"}, ${name}, n = ${n}`;
    return compare(
      work,
      Float64Array.of(...d, ...e),
      targets,
      () => tridiagonalEigen(d, e, { vectors }).values,
    ).rows;
  });
}

function randomMatrix<F extends Field>(n: number, field: F): DenseMatrix<F> {
  const A = DenseMatrix.zeros(n, n, field);
  A.data.set(random(A.data.length, 3));
  return A;
}

function compareHermitian(n: number, field: Field): string[][] {
  const B = randomMatrix(n, field);
  const A = B.adjoint();
  A.data.set(A.data.map((part, k) => part + B.data[k]));
  const work = `Hermitian with vectors, ${field}, n = ${n}`;
  const routine = field === "real" ? "syevd" : "heevd";
  return compare(work, A.data, { [routine]: "0.5×" }, () => hermitianEigen(A).values).rows;
}

function compareSvd(n: number, field: Field): string[][] {
  const A = randomMatrix(n, field);
  const work = `SVD with vectors, ${field}, n = ${n}`;
  return compare(work, A.data, { gesdd: "0.5×" }, () => svd(A).values).rows;
}

function compareDense(n: number): string[][] {
  const A = randomMatrix(n, "real");
  const work = `Dense real values, n = ${n}`;
  const { rows, time } = compare(work, A.data, { geev: "1×" }, () => eigenvalues(A));
  const M = new Matrix(A.toRows());
  return [
    ...rows,
    row(
      work,
      time,
      "ml-matrix (always with vectors)",
      seconds(() => new EigenvalueDecomposition(M)),
      "",
    ),
  ];
}

function compareUnitary(n: number): string[][] {
  const nodes = ComplexVector.from(
    Array.from(random(n, 4), (t) => ({ re: Math.cos(Math.PI * t), im: Math.sin(Math.PI * t) })),
  );
  const parameters = inverseUnitaryEigen(nodes);
  const H = unitaryHessenberg(parameters).toDense();
  return compare(
    `Unitary Hessenberg values, n = ${n}`,
    H.data,
    { geev: "8×" },
    () => unitaryEigen(parameters).values,
  ).rows;
}

/** `Uᵀ v` by the three-term recurrence, at all nodes at once so that no step waits for the last. */
function byRecurrence(
  e: Float64Array,
  nodes: Float64Array,
  first: Float64Array,
  v: Float64Array,
): Float64Array {
  const [previous, current] = [new Float64Array(v.length), first.slice()];
  const sums = first.map((entry) => entry * v[0]);
  for (let k = 0; k < e.length; k++) {
    const [before, inverse, coefficient] = [k > 0 ? e[k - 1] : 0, 1 / e[k], v[k + 1]];
    for (let j = 0; j < v.length; j++) {
      const next = (nodes[j] * current[j] - before * previous[j]) * inverse;
      previous[j] = current[j];
      current[j] = next;
      sums[j] += coefficient * next;
    }
  }
  return sums;
}

function timeFactored(n: number): string[] {
  const [d, e] = legendre(n);
  const start = performance.now();
  const { values, vectors, firstComponents } = factoredTridiagonalEigen(d, e);
  const setUp = (performance.now() - start) / 1000;
  const v = random(n, 5);
  const error = vectors
    .multiply(vectors.multiplyAdjoint(v))
    .reduce((most, entry, k) => Math.max(most, Math.abs(entry - v[k])), 0);
  const { product, recurrence } = race({
    product: () => seconds(() => vectors.multiplyAdjoint(v)),
    recurrence: () =>
      n > 8192 ? undefined : seconds(() => byRecurrence(e, values, firstComponents, v)),
  });
  return [
    `${n}`,
    ...[setUp, product, recurrence].map(formatSeconds),
    formatRatio(recurrence, product),
    error.toExponential(1),
  ];
}

/** Prints the tables of this suite. */
export function run(): void {
  setThreads(1);
  printTable("Eigenproblems, one thread", [
    ["Work", "Favard", "Peer", "Its time", "Our speed", "Target"],
    ...compareTridiagonal(4000, false, { sterf: "1.0×" }),
    ...compareTridiagonal(2000, true, { stemr: "0.5×", stevd: "0.8×" }),
    ...FIELDS.flatMap((field) => compareHermitian(1000, field)),
    ...FIELDS.flatMap((field) => compareSvd(1000, field)),
    ...compareDense(500),
    ...compareUnitary(1000),
  ]);
  printTable("The factored eigenvector matrix of the Legendre recurrence", [
    ["n", "Set-up", "Product", "By recurrence", "Our speed", "Round-trip error"],
    ...[1024, 8192, 65536].map(timeFactored),
  ]);
}
