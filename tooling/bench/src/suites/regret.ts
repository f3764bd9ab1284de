// The time of `solve` over that of the best of Favard's own plans, run by hand.
import { execFileSync } from "node:child_process";
import { applicationSystems, UNTUNED } from "../applications";
import { geometricMean } from "../measure";
import { peerPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

interface Times {
  readonly solve?: { seconds: number; attempts: string[] };
  readonly plans: Record<string, { seconds: number }>;
}

/** Prints this suite's table. */
export function run(): void {
  const systems = applicationSystems();
  if (!systems) return;
  const rows = systems.names.map((name) => {
    const args = [peerPath("applications/regret.js"), systems.folder, name];
    const { solve, plans }: Times = JSON.parse(
      execFileSync(process.execPath, args, { encoding: "utf8", timeout: 300_000 }),
    );
    const [best] = Object.entries(plans).sort(([, a], [, b]) => a.seconds - b.seconds);
    const seconds = solve?.seconds ?? Infinity;
    return { name, solve, best, regret: Math.max(1, seconds / (best?.[1].seconds ?? Infinity)) };
  });
  printTable("Regret", [
    ["System", "Plans and their steps", "solve", "Best by hand", "Regret"],
    ...rows.map(({ name, solve, best, regret }) => [
      name,
      solve?.attempts.join(", then ") ?? "failed",
      formatSeconds(solve?.seconds),
      best ? `${best[0]}, ${formatSeconds(best[1].seconds)}` : "–",
      formatRatio(regret, 1),
    ]),
    ...[true, false].map((isUntuned) => {
      const regrets = rows.flatMap(({ name, regret }) =>
        UNTUNED.has(name) === isUntuned ? regret : [],
      );
      return [
        `Geometric mean, ${isUntuned ? "untuned" : "tuned"}`,
        "",
        "",
        "",
        formatRatio(geometricMean(regrets), 1),
      ];
    }),
  ]);
}
