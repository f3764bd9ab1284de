import type { VNode } from "preact";
import { Field, type FieldProps } from "./field";

interface Props extends FieldProps {
  readonly file: File | undefined;
  onFile(file: File): void;
}

/** A place to drop a file, or to press and choose one. */
export function FileInput({ file, onFile, ...field }: Props): VNode {
  return (
    <Field {...field}>
      {({ attributes }) => (
        <span class="drop">
          <input
            {...attributes}
            type="file"
            title=""
            onDrop={(event) => {
              event.preventDefault();
              const dropped = event.dataTransfer?.files[0];
              if (dropped) onFile(dropped);
            }}
            onChange={({ currentTarget: input }) => {
              if (input.files?.[0]) onFile(input.files[0]);
              // Or else choosing the same file again, once corrected, would pass unnoticed.
              input.value = "";
            }}
          />
          {file ? (
            <b>{file.name}</b>
          ) : (
            <span>
              Drop a file, or <b>browse</b>
            </span>
          )}
        </span>
      )}
    </Field>
  );
}
