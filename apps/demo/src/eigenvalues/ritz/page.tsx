import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { lookUp } from "../../compute/read-settings";
import { useTask } from "../../compute/use-task";
import type { Page, PageProps } from "../../shell/page";
import { Select, Slider } from "../../ui/inputs";
import { Group, Workspace } from "../../ui/workspace";
import { RitzResults } from "./results";
import { matrixLabels, type RitzKey, ritzDefaults, STEPS } from "./settings";

/** Milliseconds that each step stays on show while playing. */
const PAUSE = 160;

function RitzView(page: PageProps<RitzKey>): VNode {
  const { matrix } = page.settings;
  const task = useTask(
    "ritz",
    useMemo(() => ({ matrix }), [matrix]),
  );
  const step = Math.min(STEPS, Math.max(1, Math.round(Number(page.settings.step)) || 1));
  const [isPlaying, setPlaying] = useState(false);
  const goTo = (next: number): void => page.update({ step: `${next}` });

  useEffect(() => {
    if (step === STEPS) setPlaying(false);
    const timer = isPlaying && step < STEPS ? setTimeout(() => goTo(step + 1), PAUSE) : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, step]);

  function toggle(): void {
    if (!isPlaying && step === STEPS) goTo(1);
    setPlaying(!isPlaying);
  }
  const controls = (
    <Group title="Krylov space">
      <Select
        name="matrix"
        label="Matrix"
        choices={matrixLabels}
        hint={lookUp(matrixLabels, matrix)?.hint}
      />
      <Slider name="step" label="Step" range={[1, STEPS]} />
      <span class="row">
        <button type="button" class="primary" onClick={toggle}>
          {isPlaying ? "Pause" : "Play"}
        </button>
        <button type="button" onClick={() => goTo(Math.min(STEPS, step + 1))}>
          One step
        </button>
        <button type="button" onClick={() => goTo(1)}>
          Rewind
        </button>
      </span>
    </Group>
  );
  return (
    <Workspace page={page} task={task} controls={controls}>
      {task.state.picture && <RitzResults picture={task.state.picture} step={step} />}
    </Workspace>
  );
}

/** Ritz values converging, step by step. */
export const ritzPage: Page = {
  path: "eigenvalues/ritz",
  section: "Eigenvalues",
  title: "Ritz values",
  defaults: ritzDefaults,
  View: RitzView,
};
