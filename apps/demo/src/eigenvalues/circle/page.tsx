import type { VNode } from "preact";
import { lookUp } from "../../compute/read-settings";
import { useTask } from "../../compute/use-task";
import type { Page, PageProps } from "../../shell/page";
import { Select, Slider, TextArea } from "../../ui/inputs";
import { Group, Workspace } from "../../ui/workspace";
import { CircleResults } from "./results";
import { type CircleKey, circleDefaults, patterns, RANGES } from "./settings";

function CircleView(page: PageProps<CircleKey>): VNode {
  const task = useTask("circle", page.settings);
  const { picture } = task.state;
  const { pattern } = page.settings;

  /** One's own parameters start as those on show. */
  function choose(next: string): void {
    const shown = picture?.gamma.map((point) => point.map((part) => part.toFixed(4)).join(" "));
    page.update({ pattern: next, gamma: next === "own" ? (shown?.join("\n") ?? "") : "" });
  }
  const controls = (
    <Group title="Unitary matrix">
      <Select
        name="pattern"
        label="Pattern"
        choices={patterns}
        hint={lookUp(patterns, pattern)?.hint}
        onChoose={choose}
      />
      {pattern === "own" ? (
        <TextArea name="gamma" label="Real and imaginary parts" />
      ) : (
        <>
          <Slider name="n" label="Order" range={RANGES.n} />
          <Slider name="modulus" label="Modulus" range={RANGES.modulus} step={0.01} />
          <Slider name="turn" label="Degrees from one to the next" range={RANGES.turn} />
        </>
      )}
    </Group>
  );
  return (
    <Workspace page={page} task={task} controls={controls}>
      {picture && <CircleResults picture={picture} />}
    </Workspace>
  );
}

/** Schur parameters and their spectrum. */
export const circlePage: Page = {
  path: "eigenvalues/circle",
  section: "Eigenvalues",
  title: "Unit circle",
  defaults: circleDefaults,
  View: CircleView,
};
