import type { VNode } from "preact";
import { lookUp } from "../../compute/read-settings";
import type { PageProps } from "../../shell/page";
import { FileInput } from "../../ui/file-input";
import { formatCount } from "../../ui/format";
import { Select, Switch, TextInput } from "../../ui/inputs";
import { Group } from "../../ui/workspace";
import { equations } from "../equations";
import type { SolveInput, SolveKey } from "../settings";
import { ReaderControls } from "./reader-controls";

interface Props extends PageProps<SolveKey>, Omit<SolveInput, "settings"> {
  onMatrixFile(file: File): void;
  onRhsFile(file: File): void;
}

const RIGHT_HAND_SIDES = {
  point: "A point source in the middle",
  ones: "All ones",
  product: "A·1, so that x is all ones",
  own: "The matrix file's own, or else A·1",
  file: "From a file",
};
/** Points per axis that make a quick problem in one to three dimensions. */
const USUAL_SIZES: Readonly<Record<string, string>> = { 1: "1000", 2: "96", 3: "32" };

function GridControls({ settings, update }: PageProps<SolveKey>): VNode {
  const parameter = lookUp(equations, settings.problem)?.parameter;
  const unknowns = Number(settings.size) ** Number(settings.dimensions);
  return (
    <>
      <Switch
        name="dimensions"
        label="Dimensions"
        choices={{ 1: "1D", 2: "2D", 3: "3D" }}
        onChoose={(dimensions) => update({ dimensions, size: USUAL_SIZES[dimensions] })}
      />
      <div class="pair">
        <TextInput name="size" label="Points per axis" hint={`${formatCount(unknowns)} unknowns`} />
        {parameter && <TextInput name={parameter.key} label={parameter.label} />}
      </div>
    </>
  );
}

/** The inputs that define `A` and `b`. */
export function ProblemControls(props: Props): VNode {
  const { settings, update } = props;
  const isFile = settings.problem === "file";
  return (
    <Group title="Problem">
      <FileInput
        name="matrixFile"
        label="Your own matrix"
        hint="Matrix Market, Harwell–Boeing, PETSc, NumPy, SciPy or CSV"
        file={isFile ? props.matrixFile : undefined}
        onFile={props.onMatrixFile}
      />
      {isFile && <ReaderControls />}
      <Select
        name="problem"
        label="Matrix"
        hint={lookUp(equations, settings.problem)?.formula}
        choices={{ ...equations, ...((isFile || props.matrixFile) && { file: "Your file" }) }}
        onChoose={(problem) =>
          update({ problem, rhs: problem === "file" ? "own" : isFile ? "point" : settings.rhs })
        }
      />
      {!isFile && <GridControls settings={settings} update={update} />}
      <Select name="rhs" label="Right-hand side" choices={RIGHT_HAND_SIDES} />
      {settings.rhs === "file" && (
        <FileInput name="rhsFile" label="File of b" file={props.rhsFile} onFile={props.onRhsFile} />
      )}
    </Group>
  );
}
