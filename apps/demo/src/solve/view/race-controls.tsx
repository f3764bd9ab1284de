import { catalog } from "virtual:catalog";
import type { MatrixProperties } from "@favard/kernels";
import type { VNode } from "preact";
import { useContext, useId } from "preact/hooks";
import { lookUp } from "../../compute/read-settings";
import { Note } from "../../ui/field";
import { Swatch, seriesColor } from "../../ui/legend";
import { Options } from "../../ui/options";
import { FormContext } from "../../ui/workspace";
import { type Entry, formatRace, MOST_ENTRIES, nameOf, parseRace } from "../settings";
import { mismatchOf } from "./mismatch";

const PARTS = [
  { part: "method", label: "Method", table: catalog.methods },
  {
    part: "preconditioner",
    label: "Preconditioner",
    table: { none: { advice: "No preconditioner" }, ...catalog.preconditioners },
  },
] as const;

/** What "Add" offers, in turn. */
const SUGGESTIONS = parseRace("gmres:ilut,bicgstab:ilu0,idrs:ilu0,idrs:none,gmres:amg,qmridr:ilut");

/** A row of inputs for each entry of the race. */
export function RaceControls({ properties }: { properties?: MatrixProperties }): VNode {
  const { settings, update, errorOf } = useContext(FormContext);
  const id = useId();
  const entries = parseRace(settings.race);
  const set = (next: readonly Entry[]): void => update({ race: formatRace(next) });
  const fresh = SUGGESTIONS.filter((each) => !entries.map(nameOf).includes(nameOf(each)));
  return (
    <div class="entries">
      {entries.map((entry, k) => (
        <div class="entry" key={k}>
          <Swatch color={seriesColor(k)} />
          {PARTS.map(({ part, label, table }) => (
            <select
              key={part}
              aria-label={`${label} ${k + 1}`}
              aria-invalid={Boolean(errorOf(`race${k}`))}
              aria-describedby={`${id}-${k}`}
              title={lookUp<{ advice: string }>(table, entry[part])?.advice.replaceAll("`", "")}
              value={entry[part]}
              onChange={(event) =>
                set(entries.with(k, { ...entry, [part]: event.currentTarget.value }))
              }
            >
              <Options
                choices={Object.fromEntries(Object.keys(table).map((name) => [name, name]))}
                value={entry[part]}
              />
            </select>
          ))}
          <button
            type="button"
            class="icon quiet"
            aria-label={`Remove ${nameOf(entry)}`}
            disabled={entries.length === 1}
            onClick={() => set(entries.toSpliced(k, 1))}
          >
            ×
          </button>
          <Note
            id={`${id}-${k}`}
            error={errorOf(`race${k}`)}
            hint={properties && mismatchOf(entry, properties)}
          />
        </div>
      ))}
      <button
        type="button"
        class="quiet"
        disabled={entries.length === MOST_ENTRIES}
        onClick={() => set([...entries, fresh[0]])}
      >
        + Add a method
      </button>
    </div>
  );
}
