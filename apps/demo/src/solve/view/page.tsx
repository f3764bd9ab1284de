import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { useTask } from "../../compute/use-task";
import type { Page, PageProps } from "../../shell/page";
import { Workspace } from "../../ui/workspace";
import { type SolveInput, type SolveKey, solveDefaults } from "../settings";
import type { Run } from "../state";
import { CodeCard } from "./code-card";
import { ConvergenceCard } from "./convergence-card";
import { MatrixCard } from "./matrix-card";
import { MethodControls } from "./method-controls";
import { ProblemControls } from "./problem-controls";
import { RitzCard } from "./ritz-card";
import { SolutionCard } from "./solution-card";
import { StatusBar } from "./status-bar";
import { useWindowDrop } from "./use-window-drop";
import { winnerOf } from "./winner";

const NO_RUNS: Run[] = [];

function SolveView(page: PageProps<SolveKey>): VNode {
  const [matrixFile, setMatrixFile] = useState<File>();
  const [rhsFile, setRhsFile] = useState<File>();
  const [chosen, setChosen] = useState<{ input: SolveInput; index: number }>();
  const { axis, ...settings } = page.settings;
  // A new axis is no reason to solve again.
  const input = useMemo(
    () => ({ settings, matrixFile, rhsFile }),
    [JSON.stringify(settings), matrixFile, rhsFile],
  );
  const task = useTask("solve", input);
  const { overview, runs = NO_RUNS, spectra, code } = task.state;
  const shown = chosen?.input === input ? chosen.index : winnerOf(runs);
  const isRunning = task.status === "running";

  function open(file: File): void {
    setMatrixFile(file);
    // The methods that suited a generated problem are unlikely to suit this one.
    if (settings.problem !== "file")
      page.update({ problem: "file", rhs: "own", mode: "automatic" });
  }
  const anchor = useWindowDrop(open);

  return (
    <div ref={anchor}>
      <Workspace
        page={page}
        task={task}
        faults={runs.flatMap((run) => run.fault ?? [])}
        toolbar={<StatusBar task={task} />}
        controls={
          <>
            <ProblemControls
              {...page}
              matrixFile={matrixFile}
              rhsFile={rhsFile}
              onMatrixFile={open}
              onRhsFile={setRhsFile}
            />
            <MethodControls {...page} properties={overview?.properties} />
          </>
        }
      >
        <ConvergenceCard
          runs={runs}
          rtol={task.state.rtol}
          axis={axis}
          isRunning={isRunning}
          shown={shown}
          onAxis={(value) => page.update({ axis: value })}
          onShow={(index) => setChosen({ input, index })}
        />
        <SolutionCard
          solution={task.state[`solution${shown}`]}
          shape={overview?.shape}
          run={runs[shown]}
          isRunning={isRunning}
        />
        <MatrixCard overview={overview} />
        <RitzCard spectra={spectra} run={runs[shown]} index={shown} isRunning={isRunning} />
        {code && <CodeCard code={code} />}
      </Workspace>
    </div>
  );
}

/** Solving a linear system. */
export const solvePage: Page = {
  path: "solve",
  section: "Solve",
  title: "Solve",
  defaults: solveDefaults,
  View: SolveView,
};
