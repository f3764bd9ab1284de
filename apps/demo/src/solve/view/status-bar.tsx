import type { VNode } from "preact";
import type { Task } from "../../compute/use-task";
import { formatCount, formatTime } from "../../ui/format";
import type { Run, SolveState } from "../state";
import { winnerOf } from "./winner";

type SolveTask = Task<Partial<SolveState>>;

/** The share of the work that is done, counting the digits that a running solve has gained. */
function progressOf({ runs, rtol = 1e-8 }: Partial<SolveState>): number | undefined {
  const shareOf = ({ status, samples }: Run): number => {
    if (status === "waiting" || status === "preparing") return 0;
    if (status !== "running") return 1;
    const best = Math.min(
      1,
      ...samples.map((sample) => sample.relativeResidual).filter((r) => r > 0),
    );
    return Math.min(1, Math.log(best) / Math.log(rtol));
  };
  return runs && runs.reduce((sum, run) => sum + shareOf(run), 0) / runs.length;
}

function verdictOf({ status, isStale, state, fault }: SolveTask): [tone: string, words: string] {
  const { phase, runs = [] } = state;
  if (status === "running") return ["busy", `${(!isStale && phase) || "Preparing the matrix"}…`];
  if (status === "cancelled") return ["idle", "Cancelled"];
  if (status === "failed") return ["bad", fault?.setting ? "Correct the marked setting" : "Failed"];
  const winner = runs[winnerOf(runs)];
  const last = winner.samples.at(-1);
  if (winner.status !== "converged" || !last) return ["bad", "Not solved"];
  const steps = `${formatCount(last.iteration)} step${last.iteration === 1 ? "" : "s"}`;
  return [
    "good",
    `Solved by ${winner.name.replace("solve: ", "")} in ${steps} and ${formatTime(last.time)}`,
  ];
}

/** What the worker is doing, and the button that stops or starts it. */
export function StatusBar({ task }: { task: SolveTask }): VNode {
  const isRunning = task.status === "running";
  const [tone, words] = verdictOf(task);
  const progress = task.isStale ? undefined : progressOf(task.state);
  return (
    <div class={`status-bar ${tone}`}>
      <p role="status">{words}</p>
      {isRunning && <progress aria-label="Progress" value={progress ?? 0} />}
      <button type="button" class="primary" onClick={isRunning ? task.cancel : task.restart}>
        {isRunning ? "Cancel" : "Run again"}
      </button>
    </div>
  );
}
