// The text that Octave's `save` writes by default.
import { expected } from "../errors";
import type { Reading } from "../read/reading";
import { decodeText } from "../text/encoding";
import { CARRIAGE_RETURN, isLineBreak, LINE_FEED } from "../text/lines";
import { enterVariable, type Listing, MAX_NAME, type Variable } from "../workspace/variable";
import { numericVariable, readShape } from "./arrays";
import { Cursor } from "./cursor";

const CREATED = /^\s*# Created by Octave .*\s+# n/;
/** A table may have comments that give a name and a type, but not these. */
const VARIABLE =
  /^[#%] name: .*[\r\n]+[#%] type: (.*(scalar|bool) *$|.*[\r\n]+[#%] (rows:.*[\r\n]+[#%] columns:|ndims:|nnz:|size:.*[\r\n]+[#%] orient:|elements:|base,))/m;

/** Whether the text that starts with `head` was saved by Octave, with or without its first line. */
export function isOctaveText(head: string): boolean {
  return CREATED.test(head) || VARIABLE.test(head);
}

/** Walks through structs and cells, and passes over objects and functions. */
class Walk implements Listing {
  readonly arrays: Variable[] = [];
  readonly texts = new Map<string, string>();

  constructor(
    private readonly cursor: Cursor,
    private readonly reading: Reading,
  ) {}

  /** Moves past the next line that names a variable, and returns the name. */
  nextName(): string | undefined {
    for (const { cursor } = this; cursor.nextWord(); cursor.skipLine()) {
      const name = cursor.optional("name");
      if (name !== undefined) return name.slice(0, MAX_NAME);
    }
    return undefined;
  }

  /** Reads the variable whose name has just been passed. `element` names those of a cell. */
  read(name: string, depth: number, element = (k: number): string => `${name}{${k}}`): void {
    enterVariable(this.reading, depth);
    const { cursor } = this;
    const type = cursor.keyword("type").replace(/^global /, "");
    const array = numericVariable(name, type, cursor);
    if (array) this.arrays.push(array);
    else if (type.endsWith("string")) this.readText(name);
    else if (type.endsWith("struct")) this.readStruct(name, type === "struct", depth);
    else if (type === "lazy_index") {
      this.innerName();
      this.read(name, depth + 1);
    } else if (type === "cell") {
      const count = readShape(cursor).shape.reduce((a, b) => a * b);
      for (let k = 1; k <= count; k++) {
        this.innerName();
        this.read(element(k), depth + 1);
      }
    } else this.skipObject(depth);
  }

  private innerName(): string {
    return this.nextName() ?? this.cursor.missing('"# name:"');
  }

  /** In an array of structs, each field is a cell with an element for each struct. */
  private readStruct(name: string, isArray: boolean, depth: number): void {
    const { cursor } = this;
    const hasShape = cursor.fork().optional("ndims") !== undefined;
    const count = hasShape ? readShape(cursor).shape.reduce((a, b) => a * b) : 1;
    for (let fields = cursor.count("length"); fields > 0; fields--) {
      const field = this.innerName();
      const element = (k: number): string => `${name}${count === 1 ? "" : `(${k})`}.${field}`;
      this.read(`${name}.${field}`, depth + 1, isArray ? element : undefined);
    }
  }

  /** Text is passed over by its length, since it may hold any line. */
  private readText(name: string): void {
    const { cursor } = this;
    const { bytes } = cursor;
    const rows = cursor.optional("elements");
    const lengthOfAll = (): number => readShape(cursor).shape.reduce((a, b) => a * b);
    for (let left = Number(rows ?? 1); left > 0; left--) {
      const length = rows === undefined ? lengthOfAll() : cursor.count("length");
      cursor.skipLine();
      const isPair = bytes[cursor.at] === CARRIAGE_RETURN && bytes[cursor.at + 1] === LINE_FEED;
      const start = cursor.at + (isPair ? 2 : 1);
      if (start + length >= bytes.length)
        expected(`${length} characters`, "the end of a truncated file", cursor.line);
      const text = bytes.subarray(start, start + length);
      cursor.line += text.reduce((lines, byte) => lines + Number(byte === LINE_FEED), 1);
      cursor.at = start + length;
      cursor.skipLine();
      if (rows === "1") this.texts.set(name, decodeText(text.subarray(0, 4 * MAX_NAME)));
    }
  }

  /** An object or a function may hold variables, which are not the file's. */
  private skipObject(depth: number): void {
    const { cursor } = this;
    const hidden = new Walk(cursor, this.reading);
    for (; cursor.nextWord() && cursor.fork().optional("name") === undefined; cursor.skipLine()) {
      const length = cursor.optional("length");
      if (length === undefined) continue;
      for (let left = Number(length); left > 0; left--) hidden.read(hidden.innerName(), depth + 1);
      return;
    }
  }
}

/** The arrays and texts in a file for which `isOctaveText` holds. */
export function listOctave(bytes: Uint8Array, reading: Reading): Listing {
  // Otherwise the last number could have lost digits.
  if (!isLineBreak(bytes[bytes.length - 1]))
    expected("a line break at the end of Octave's text", "none; the file may be truncated");
  const cursor = new Cursor();
  cursor.load(bytes);
  const walk = new Walk(cursor, reading);
  for (let name = walk.nextName(); name !== undefined; name = walk.nextName()) walk.read(name, 0);
  // `save -append` may have written a name again, and `load` keeps the last.
  const latest = new Map(walk.arrays.map((array) => [array.name, array]));
  return { arrays: [...latest.values()], texts: walk.texts };
}
