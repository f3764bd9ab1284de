// The seconds from an assembled matrix to its answer, beside the native solvers.
import { applicationSystems, type Timing, timeFavard, timePeer, UNTUNED } from "../applications";
import { geometricMean } from "../measure";
import { formatRatio, formatSeconds, printTable } from "../report";

const OTHER_PEERS = [
  "pardiso",
  "petsc-hypre",
  "petsc-gamg",
  "petsc-ilu",
  "petsc-jacobi",
  "scipy-scaled",
  "superlu",
];
/** SuiteSparse gets the first number of seconds. Another peer is ended once it is sure not to be the best. */
const PATIENCE = 10;
const MARGIN = 1.5;

interface Row {
  readonly name: string;
  readonly solve?: Timing;
  readonly factorize?: Timing;
  readonly suiteSparse?: Timing;
  readonly best?: Timing & { peer: string };
  /** The least of the peers' first calls. */
  readonly first: number;
}

function measure(folder: string, name: string): Row {
  const solve = timeFavard(folder, name, "solve");
  const suiteSparse = timePeer(folder, name, "suitesparse", PATIENCE);
  const factorize = suiteSparse && timeFavard(folder, name, "factorize");
  let best = suiteSparse && { ...suiteSparse, peer: "suitesparse" };
  let first = best?.first ?? Infinity;
  // With no factor in reach, the light iterations go first, and bound the time of the rest.
  for (const peer of suiteSparse
    ? OTHER_PEERS
    : [...OTHER_PEERS.slice(0, -1).toReversed(), "superlu"]) {
    const timing = timePeer(
      folder,
      name,
      peer,
      Math.min(PATIENCE, MARGIN * (best?.seconds ?? Infinity)),
    );
    first = Math.min(first, timing?.first ?? Infinity);
    if (timing && timing.seconds < (best?.seconds ?? Infinity)) best = { ...timing, peer };
  }
  const row = { name, solve, factorize, suiteSparse, best, first };
  console.error(JSON.stringify(row));
  return row;
}

/** Prints this suite's tables. */
export function run(): void {
  const systems = applicationSystems();
  if (!systems) return;
  const rows = systems.names.map((name) => measure(systems.folder, name));
  type Pair = (row: Row) => [number | undefined, number | undefined];
  const mean = (pair: Pair, among = rows): string =>
    formatRatio(geometricMean(among.map(pair).flatMap(([a, b]) => (a && b ? a / b : []))), 1);
  const solving: Pair[] = [
    ({ solve, suiteSparse }) => [suiteSparse?.seconds, solve?.seconds],
    ({ solve, best }) => [best?.seconds, solve?.seconds],
    ({ solve, first }) => [first, solve?.first],
  ];
  printTable("solve(A, b) with no options", [
    [
      "System",
      "Plan",
      "Favard",
      "SuiteSparse",
      "Best peer",
      "Over SuiteSparse",
      "Over the best",
      "First call over first call",
    ],
    ...rows.map((row) => [
      row.name,
      row.solve?.method ?? "failed",
      formatSeconds(row.solve?.seconds),
      formatSeconds(row.suiteSparse?.seconds),
      `${row.best?.peer ?? ""} ${formatSeconds(row.best?.seconds)}`,
      ...solving.map((pair) => formatRatio(...pair(row))),
    ]),
    ...[true, false].map((isUntuned) => {
      const group = rows.filter(({ name }) => UNTUNED.has(name) === isUntuned);
      const label = `Geometric mean, ${isUntuned ? "untuned" : "tuned"}`;
      return [label, "", "", "", "", ...solving.map((pair) => mean(pair, group))];
    }),
  ]);
  const total = (figure: "lost" | "seconds"): number =>
    rows.reduce((sum, { solve }) => sum + (solve?.[figure] ?? 0), 0);
  console.log(
    `\nPlans that were given up took ${((100 * total("lost")) / total("seconds")).toFixed(1)}% of the time.`,
  );
  const factoring: Pair[] = [
    ({ factorize, suiteSparse }) => [suiteSparse?.seconds, factorize?.seconds],
    ({ factorize, suiteSparse }) => [factorize?.entries, suiteSparse?.entries ?? undefined],
    ({ factorize, suiteSparse }) => [factorize?.bytes, suiteSparse?.bytes],
  ];
  printTable("factorize(A).solve(b) beside SuiteSparse", [
    ["System", "Method", "Favard", "Speed-up", "Entries", "Peak memory"],
    ...rows.flatMap((row) =>
      row.suiteSparse
        ? [
            [
              row.name,
              row.factorize?.method ?? "failed",
              formatSeconds(row.factorize?.seconds),
              ...factoring.map((pair) => formatRatio(...pair(row))),
            ],
          ]
        : [],
    ),
    ["Geometric mean", "", "", ...factoring.map((pair) => mean(pair))],
  ]);
}
