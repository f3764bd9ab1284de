import type { MatrixProperties } from "@favard/kernels";
import type { VNode } from "preact";
import type { PageProps } from "../../shell/page";
import { Switch, TextInput } from "../../ui/inputs";
import { Group } from "../../ui/workspace";
import type { SolveKey } from "../settings";
import { RaceControls } from "./race-controls";

/** The inputs that say how to solve. */
export function MethodControls(
  props: PageProps<SolveKey> & { properties?: MatrixProperties },
): VNode {
  const isRace = props.settings.mode === "race";
  return (
    <Group title="Method">
      <Switch
        name="mode"
        label="Choice of method"
        choices={{ automatic: "Automatic", race: "Race" }}
        hint={
          !isRace && "Favard’s solve looks at the matrix, and changes plan when that is quicker."
        }
      />
      {isRace && <RaceControls properties={props.properties} />}
      <div class="pair">
        <TextInput name="rtol" label="Tolerance" hint="Blank for the default" />
        <TextInput name="maxIterations" label="Most steps" />
      </div>
    </Group>
  );
}
