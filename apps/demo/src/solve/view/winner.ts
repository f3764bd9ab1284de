import type { Run } from "../state";

/** The index of the quickest run to converge, or else of the one that ended closest. */
export function winnerOf(runs: readonly Run[]): number {
  const ended = runs.flatMap(({ status, samples }, index) => {
    const last = samples.at(-1);
    const hasEnded = last && status !== "running" && status !== "failed";
    return hasEnded ? [{ index, isSolved: status === "converged", ...last }] : [];
  });
  const [quickest] = ended.filter(({ isSolved }) => isSolved).sort((a, b) => a.time - b.time);
  const [closest] = ended.sort((a, b) => a.relativeResidual - b.relativeResidual);
  return (quickest ?? closest)?.index ?? 0;
}
