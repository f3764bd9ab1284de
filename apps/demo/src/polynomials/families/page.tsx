import type { VNode } from "preact";
import { lookUp } from "../../compute/read-settings";
import { useTask } from "../../compute/use-task";
import type { Page, PageProps } from "../../shell/page";
import { Select, Slider, Switch, TextInput } from "../../ui/inputs";
import { Group, Workspace } from "../../ui/workspace";
import { FamilyResults } from "./results";
import {
  DEGREES,
  type FamilyKey,
  type FamilyLabel,
  familyDefaults,
  familyLabels,
} from "./settings";

const RULES = { gauss: "Gauss", radau: "Radau", lobatto: "Lobatto" };

function FamiliesView(page: PageProps<FamilyKey>): VNode {
  const task = useTask("family", page.settings);
  const family = lookUp<FamilyLabel>(familyLabels, page.settings.family);
  const controls = (
    <Group title="Family">
      <Select
        name="family"
        label="Polynomials"
        choices={familyLabels}
        hint={family && `Weight ${family.weight}`}
      />
      {family?.parameters && (
        <div class="pair">
          {Object.entries(family.parameters).map(([name, label]) => (
            <TextInput key={name} name={name} label={label} />
          ))}
        </div>
      )}
      <Slider name="n" label="Degree, and number of nodes" range={DEGREES} />
      <Switch
        name="rule"
        label="Quadrature rule"
        choices={RULES}
        hint="Radau fixes a node at one end, and Lobatto at both."
      />
    </Group>
  );
  return (
    <Workspace page={page} task={task} controls={controls}>
      {task.state.picture && <FamilyResults picture={task.state.picture} />}
    </Workspace>
  );
}

/** Orthogonal polynomials with their nodes and weights. */
export const familiesPage: Page = {
  path: "polynomials/families",
  section: "Polynomials",
  title: "Families",
  defaults: familyDefaults,
  View: FamiliesView,
};
