// Settings are text, from an input or a link, and are checked here when a task reads them.
import { SettingError } from "./fault";

/** The values of a page's inputs. */
export type Settings<Key extends string = string> = Readonly<Record<Key, string>>;

/** The least and the greatest value allowed. */
export type Range = readonly [least: number, most: number];

/** The number that `text` spells, or NaN. Unlike `Number`, it does not take a blank for zero. */
export function parseNumber(text: string): number {
  return text.trim() === "" ? Number.NaN : Number(text.replace("−", "-"));
}

function refuse(key: string, kind: string, [least, most]: Range): never {
  const spell = (x: number): string => (Number.isInteger(x) ? x.toLocaleString("en") : `${x}`);
  throw new SettingError(key, `Enter ${kind} from ${spell(least)} to ${spell(most)}.`);
}

/** A setting that is a number within `range`. */
export function readNumber<Key extends string>(
  settings: Settings<Key>,
  key: Key,
  range: Range,
): number {
  const value = parseNumber(settings[key]);
  return value >= range[0] && value <= range[1] ? value : refuse(key, "a number", range);
}

/** A setting that is a whole number within `range`. */
export function readInteger<Key extends string>(
  settings: Settings<Key>,
  key: Key,
  range: Range,
): number {
  const value = parseNumber(settings[key]);
  const isValid = Number.isInteger(value) && value >= range[0] && value <= range[1];
  return isValid ? value : refuse(key, "a whole number", range);
}

/** The row of `table` called `name`, if there is one. */
export function lookUp<Row>(table: Readonly<Record<string, Row>>, name: string): Row | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** The row of `table` that a setting names. */
export function readChoice<Key extends string, Row>(
  settings: Settings<Key>,
  key: Key,
  table: Readonly<Record<string, Row>>,
): Row {
  const row = lookUp(table, settings[key]);
  if (row === undefined) throw new SettingError(key, `“${settings[key]}” is not on the list.`);
  return row;
}
