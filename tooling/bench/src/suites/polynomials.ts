// Gauss rules and AAA beside SciPy's, and the transforms beside the recurrence, on one thread.
import { writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { setThreads } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import {
  aaa,
  chebyshevTransform,
  evaluateSeries,
  gaussHermite,
  gaussJacobi,
  gaussLaguerre,
  gaussLegendre,
  hermiteTransform,
  legendreRecurrence,
  orthonormalRecurrence,
  polynomialTransform,
  type QuadratureRule,
  type Recurrence,
  sphericalHarmonicTransform,
  type TransformPlan,
} from "@favard/polynomials";
import { median, race, seconds } from "../measure";
import { runNewestScipy, runScipy, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const JACOBI = [0.3, -0.7] as const;
const RULES = {
  Legendre: gaussLegendre,
  Jacobi: (n: number) => gaussJacobi(n, ...JACOBI),
  Laguerre: (n: number) => gaussLaguerre(n),
  Hermite: (n: number) => gaussHermite(n),
} satisfies Record<string, (n: number) => QuadratureRule>;

function random(length: number): Float64Array {
  return new Float64Array(length).map((_, k) => 2 * randomAt(1, k) - 1);
}

function maxDifference(x: Float64Array, y: ArrayLike<number>): number {
  return x.reduce((most, entry, k) => Math.max(most, Math.abs(entry - y[k])), 0);
}

/** A contender that is too quick for one call to be timed well. */
function repeated(count: number, work: () => unknown): () => number {
  return () => median(Array.from({ length: count }, () => seconds(work)));
}

function compareRule(
  name: keyof typeof RULES,
  parameters: readonly number[],
  target: string,
): string[] {
  const n = 10_000;
  const { nodes } = RULES[name](n);
  const { favard, scipy } = race({
    favard: repeated(15, () => RULES[name](n)),
    scipy: () => {
      const job = { routine: `roots_${name.toLowerCase()}`, n, parameters };
      const result = runScipy<{ nodes: number[] }>("scipy_quadrature.py", job);
      if (result && !(maxDifference(nodes, result.nodes) < 1e-12))
        throw new Error(`SciPy and Favard disagree on the nodes of Gauss–${name}`);
      return result?.seconds;
    },
  });
  return [name, formatSeconds(favard), formatSeconds(scipy), formatRatio(scipy, favard), target];
}

function growth(work: string, [small, large]: (() => number)[], target: string): string[] {
  const times = race({ small, large });
  return [
    work,
    formatSeconds(times.small),
    formatSeconds(times.large),
    formatRatio(times.large, times.small),
    target,
  ];
}

function clenshawStep(
  x: Float64Array,
  newer: Float64Array,
  older: Float64Array,
  a: number,
  b: number,
  c: number,
): void {
  for (let j = 0; j < x.length; j++) older[j] = c + a * x[j] * newer[j] - b * older[j];
}

/** The recurrence at its quickest: all nodes at once, with no rescaling and no diagonal terms. */
function clenshaw(recurrence: Recurrence, c: Float64Array, x: Float64Array): Float64Array {
  const { upper, lower } = recurrence.terms(c.length + 1);
  let [newer, older] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let k = c.length - 1; k >= 0; k--) {
    clenshawStep(x, newer, older, 1 / upper[k], lower[k + 1] / upper[k + 1], c[k] * recurrence.p0);
    [newer, older] = [older, newer];
  }
  return newer;
}

function compareTransform(n: number): string[][] {
  const recurrence = orthonormalRecurrence(legendreRecurrence());
  const [plan, c] = [polynomialTransform(recurrence, n), random(n)];
  const atAllNodes = (): Float64Array => clenshaw(recurrence, c, plan.nodes);
  const expected = atAllNodes();
  const size = expected.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (!(maxDifference(plan.synthesize(c), expected) < 1e-8 * size))
    throw new Error("The fast transform and the recurrence disagree");
  const { fast, ...others } = race({
    fast: repeated(31, () => plan.synthesize(c)),
    "Bare loop, all nodes at once": repeated(3, atAllNodes),
    evaluateSeries: () => seconds(() => evaluateSeries(recurrence, c, plan.nodes)),
  });
  return Object.entries(others).map(([name, time]) => [
    name,
    formatSeconds(time),
    formatSeconds(fast),
    formatRatio(time, fast),
    "8×",
  ]);
}

function transformGrowth(): string[][] {
  const sizes = [8192, 65536];
  const setUp = (n: number): TransformPlan => polynomialTransform(legendreRecurrence(), n);
  const plans = sizes.map((n) => ({ plan: setUp(n), x: random(n) }));
  return [
    growth(
      "Set-up",
      sizes.map((n) => () => seconds(() => setUp(n))),
      "16×",
    ),
    ...(["synthesize", "analyze"] as const).map((use) =>
      growth(
        use,
        plans.map(({ plan, x }) => repeated(3, () => plan[use](x))),
        "16×",
      ),
    ),
  ];
}

function roundTrip(
  work: string,
  length: number,
  setUp: () => Pick<TransformPlan, "synthesize" | "analyze">,
  target = "",
): string[] {
  const start = performance.now();
  const { synthesize, analyze } = setUp();
  const setUpTime = (performance.now() - start) / 1000;
  const c = random(length);
  const error = maxDifference(analyze(synthesize(c)), c);
  const time = repeated(3, () => analyze(synthesize(c)))();
  return [work, formatSeconds(setUpTime), formatSeconds(time), error.toExponential(1), target];
}

/** The bytes that JavaScript holds once its garbage is gone. */
function bytesHeld(): number {
  setFlagsFromString("--expose-gc");
  // The second collection waits for the first to free its buffers.
  runInNewContext("gc(); gc()");
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function timeSpherical(degree: number, method: "recurrence" | "fast"): string[] {
  const before = bytesHeld();
  const start = performance.now();
  const { synthesize, analyze } = sphericalHarmonicTransform(degree, { method });
  const setUpTime = (performance.now() - start) / 1000;
  const megabytes = Math.max(0, bytesHeld() - before) / 1e6;
  const c = random((degree + 1) ** 2);
  let back = c;
  const time = repeated(degree < 1024 ? 5 : 2, () => {
    back = analyze(synthesize(c));
  })();
  return [
    `${degree}`,
    method,
    formatSeconds(setUpTime),
    `${megabytes.toFixed(0)} MB`,
    formatSeconds(time),
    maxDifference(back, c).toExponential(1),
  ];
}

function compareAaa(name: string, x: Float64Array, values: Float64Array, rtol?: number): string[] {
  const path = scratchPath("aaa.data");
  writeFileSync(path, Float64Array.of(...x, ...values));
  const ours = repeated(15, () => aaa(x, values, { rtol }))();
  const { degree, maxError } = aaa(x, values, { rtol });
  const peer = runNewestScipy<{ degree: number; error: number }>("scipy_aaa.py", { path, rtol });
  return [
    name,
    `${degree} / ${peer?.degree ?? "–"}`,
    `${maxError.toExponential(1)} / ${peer?.error.toExponential(1) ?? "–"}`,
    formatSeconds(ours),
    formatSeconds(peer?.seconds),
    formatRatio(peer?.seconds, ours),
  ];
}

/** Prints the tables of this suite. */
export function run(): void {
  setThreads(1);
  printTable("Gauss rules of 10,000 nodes", [
    ["Rule", "Favard", "SciPy", "Our speed", "Target"],
    compareRule("Legendre", [], "1000×"),
    compareRule("Jacobi", JACOBI, "30×"),
  ]);
  printTable("Growth of the Gauss rules", [
    ["Rule", "n = 100,000", "n = 1,000,000", "Growth", "At most"],
    ...Object.entries(RULES).map(([name, rule]) =>
      growth(name, [repeated(9, () => rule(1e5)), () => seconds(() => rule(1e6))], "15×"),
    ),
  ]);
  printTable("Legendre synthesis at n = 8,192", [
    ["Recurrence", "Its time", "Fast transform", "Our speed", "Target"],
    ...compareTransform(8192),
  ]);
  printTable("Growth of the fast Legendre transform", [
    ["Work", "n = 8,192", "n = 65,536", "Growth", "At most"],
    ...transformGrowth(),
  ]);
  printTable("Round trips, from coefficients of up to 1", [
    ["Transform", "Set-up", "Both ways", "Largest error", "Target"],
    roundTrip("Hermite, n = 4,096", 4096, () => hermiteTransform(4096), "1e-11"),
    roundTrip("Chebyshev, n = 65,536", 65536, () => chebyshevTransform(65536)),
  ]);
  printTable("Spherical harmonic transforms; from degree 256 to 1,024 a use may grow 30-fold", [
    ["Degree", "Method", "Set-up", "Memory", "Both ways", "Largest error"],
    ...[256, 512, 1024].flatMap((degree) =>
      (["recurrence", "fast"] as const).map((method) => timeSpherical(degree, method)),
    ),
  ]);
  const x = new Float64Array(2001).map((_, k) => k / 1000 - 1);
  const noisy = random(x.length).map(
    (noise, k) => Math.exp(x[k]) / (1 + 25 * x[k] ** 2) + 1e-6 * noise,
  );
  printTable("AAA on 2,001 samples, as ours / SciPy's", [
    ["Data", "Degree", "Largest error", "Favard", "SciPy", "Our speed"],
    compareAaa("abs(x)", x, x.map(Math.abs)),
    compareAaa(
      "tan 4x",
      x,
      x.map((t) => Math.tan(4 * t)),
    ),
    compareAaa("Noise of 1e-6, rtol 1e-5", x, noisy, 1e-5),
    compareAaa("The same, default rtol", x, noisy),
  ]);
}
