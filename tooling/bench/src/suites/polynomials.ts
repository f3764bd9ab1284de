// Gauss rules beside SciPy's, and the transforms beside the recurrence, on one thread.
import { setThreads } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal";
import {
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
import { runScipy } from "../peers";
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
      growth(name, [repeated(3, () => rule(1e5)), () => seconds(() => rule(1e6))], "15×"),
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
    roundTrip("Spherical harmonics, degree 255", 256 ** 2, () => sphericalHarmonicTransform(255)),
  ]);
}
