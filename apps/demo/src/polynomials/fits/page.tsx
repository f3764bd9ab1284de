import type { VNode } from "preact";
import { useTask } from "../../compute/use-task";
import { LONGEST_VALUE } from "../../shell/link";
import type { Page, PageProps } from "../../shell/page";
import { Slider, TextArea, TextInput } from "../../ui/inputs";
import { Group, Workspace } from "../../ui/workspace";
import { FitResults } from "./results";
import { DEGREES, type FitKey, fitDefaults } from "./settings";

function FitsView(page: PageProps<FitKey>): VNode {
  const task = useTask("fits", page.settings);
  const { picture } = task.state;
  const isTooLong = page.settings.data.length > LONGEST_VALUE;
  const controls = (
    <>
      <Group title="Data">
        <TextArea
          name="data"
          label="Paste x, y and, if you like, a weight"
          hint={
            isTooLong
              ? "A link will not carry this much."
              : "One point to a line, as from a spreadsheet."
          }
        />
      </Group>
      <Group title="Polynomial">
        <Slider name="degree" label="Degree" range={DEGREES} />
      </Group>
      <Group title="Trigonometric">
        <Slider name="frequency" label="Highest frequency" range={DEGREES} />
        <TextInput name="period" label="Period" hint="If blank, the data are one period." />
      </Group>
      <Group title="Rational">
        <Slider name="numerator" label="Degree of the numerator" range={DEGREES} />
        <Slider name="denominator" label="Degree of the denominator" range={DEGREES} />
      </Group>
    </>
  );
  return (
    <Workspace page={page} task={task} faults={picture?.faults} controls={controls}>
      {picture && <FitResults picture={picture} />}
    </Workspace>
  );
}

/** Least-squares fits to pasted data. */
export const fitsPage: Page = {
  path: "polynomials/fits",
  section: "Polynomials",
  title: "Fits",
  defaults: fitDefaults,
  View: FitsView,
};
