import { FormatError, parseColumns } from "@favard/io";
import { blame, SettingError } from "./fault";
import type { Range, Settings } from "./read-settings";

/** The columns of a setting that holds a pasted table, with a heading or without. */
export function readTable<Key extends string>(
  settings: Settings<Key>,
  key: Key,
  [fewest, most]: Range,
): Float64Array[] {
  const text = settings[key];
  if (text.trim() === "") throw new SettingError(key, "Paste some numbers.");
  const table = blame(key, () => {
    try {
      return parseColumns(text, { layout: "dense" });
    } catch (error) {
      // The reader's advice on its options is of no use where there is no way to set them.
      if (error instanceof FormatError)
        error.message = error.message.replace(/[;.] [^;.]*`\w+`.*$/, "");
      throw error;
    }
  });
  if (table.cols < fewest || table.cols > most)
    throw new SettingError(key, `Expected ${fewest} or ${most} columns, but found ${table.cols}.`);
  return Array.from({ length: table.cols }, (_, j) => {
    const column = table.column(j);
    if (column instanceof Float64Array) return column;
    throw new SettingError(key, "Expected real numbers.");
  });
}
