import type { VNode } from "preact";
import { useTask } from "../../compute/use-task";
import type { Page, PageProps } from "../../shell/page";
import { Select } from "../../ui/inputs";
import { Group, Workspace } from "../../ui/workspace";
import { NodeControls } from "./node-controls";
import { InterpolationResults } from "./results";
import {
  formatNodes,
  functions,
  type InterpolationKey,
  interpolationDefaults,
  parseNodes,
} from "./settings";

/** A click within this many pixels of a node, to either side, is on it. */
const REACH = 7;

function InterpolationView(page: PageProps<InterpolationKey>): VNode {
  const task = useTask("interpolant", page.settings);
  const nodes = parseNodes(page.settings.nodes);
  const setNodes = (next: readonly number[]): void => page.update({ nodes: formatNodes(next) });

  function toggle(at: number, pixel: number): void {
    const x = Math.max(-1, Math.min(1, Number(at.toFixed(3))));
    const [nearest] = nodes.toSorted((a, b) => Math.abs(a - x) - Math.abs(b - x));
    const isOnNode = Math.abs(nearest - x) <= REACH * pixel;
    setNodes(isOnNode ? nodes.filter((node) => node !== nearest) : [...nodes, x]);
  }
  const controls = (
    <>
      <Group title="Interpolation">
        <Select name="function" label="Function" choices={functions} />
      </Group>
      <NodeControls nodes={nodes} onNodes={setNodes} />
    </>
  );
  return (
    <Workspace page={page} task={task} controls={controls}>
      {task.state.picture && <InterpolationResults picture={task.state.picture} onPick={toggle} />}
    </Workspace>
  );
}

/** A polynomial through nodes that come and go. */
export const interpolationPage: Page = {
  path: "polynomials/interpolation",
  section: "Polynomials",
  title: "Interpolation",
  defaults: interpolationDefaults,
  View: InterpolationView,
};
