import { inflateStart, inflateZlib } from "../archive/zlib";
import { expected } from "../errors";
import type { Reading } from "../read/reading";
import { viewOf } from "../stream/sink";
import { decodeText } from "../text/encoding";
import {
  enterVariable,
  type Listing,
  MAX_NAME,
  mayHoldWanted,
  type Variable,
} from "../workspace/variable";
import { type Heading, nameIn, readHeading, readMatrix } from "./array";
import { Elements } from "./elements";
import { Class, HEADER_BYTES, Type } from "./layout";

/** The bytes of an element's type and length. */
const TAG = 8;
/** These bytes of an array hold its heading, even with the longest name that MATLAB allows. */
const HEADING_BYTES = 2 ** 12;

/** Walks through structs and cells, and passes over objects and functions. */
class Walk implements Listing {
  readonly arrays: Variable[] = [];
  readonly texts = new Map<string, string>();
  /** Lists the compressed structs and cells that cannot hold the variable asked for. */
  readonly passedOver: (() => void)[] = [];

  constructor(
    private readonly isLittleEndian: boolean,
    private readonly reading: Reading,
  ) {}

  /** Reads the next variable of `elements`. One inside another is called `path`. */
  read(elements: Elements, path: string | undefined, depth: number): void {
    enterVariable(this.reading, depth);
    const { type, bytes } = elements.next("a variable");
    if (type === Type.Compressed && depth === 0) this.readCompressed(bytes);
    else if (type !== Type.Array) expected("a variable", `data of type ${type}`);
    else if (bytes.length > 0) {
      const body = new Elements(bytes, this.isLittleEndian);
      const heading = readHeading(body, path);
      if (heading) this.readArray(heading, () => body, depth);
    }
  }

  /** Inflates only the heading, until the rest is needed. */
  private readCompressed(bytes: Uint8Array): void {
    const { isLittleEndian, reading } = this;
    const start = inflateStart(bytes, HEADING_BYTES, reading.budget);
    if (start.length < TAG) expected("a variable", "data that is truncated or damaged");
    const [type, length] = [0, 4].map((at) => viewOf(start).getUint32(at, isLittleEndian));
    if (type !== Type.Array) expected("a variable", `data of type ${type}`);
    const heading = length > 0 && readHeading(new Elements(start.subarray(TAG), isLittleEndian));
    if (!heading || heading.kind === Class.Char) return;
    function open(): Elements {
      const whole = new Elements(inflateZlib(bytes, TAG + length, reading.budget), isLittleEndian);
      const body = new Elements(whole.next("a variable").bytes, isLittleEndian);
      readHeading(body);
      return body;
    }
    const list = (): void => this.readArray(heading, open, 1);
    if (heading.kind >= Class.Sparse || mayHoldWanted(heading.name, reading)) list();
    else this.passedOver.push(list);
  }

  private readArray(heading: Heading, open: () => Elements, depth: number): void {
    const { name, kind, shape, isSparse } = heading;
    const count = shape.reduce((a, b) => a * b);
    if (kind >= Class.Sparse)
      this.arrays.push({ name, shape, isSparse, read: (how) => readMatrix(heading, open(), how) });
    else if (kind === Class.Cell) {
      const body = open();
      for (let k = 1; k <= count; k++) this.read(body, `${name}{${k}}`, depth + 1);
    } else if (kind === Class.Struct) this.readStruct(open(), name, count, depth);
    else if (kind === Class.Char && shape[0] === 1 && count > 0) {
      // ASCII reads the same in each of the encodings, once the zero bytes are gone.
      const { bytes } = open().next("text");
      this.texts.set(name, decodeText(bytes.subarray(0, 4 * MAX_NAME)).replaceAll("\0", ""));
    }
  }

  private readStruct(body: Elements, name: string, count: number, depth: number): void {
    const lengths = body.numbers("the length of a field's name");
    const { bytes } = body.next("the names of fields");
    if (bytes.length === 0) return;
    const step = lengths.length === 1 ? lengths.at(0) : 0;
    if (!(step >= 1)) expected("the length of a field's name", step);
    for (let k = 1; k <= count; k++) {
      const owner = count === 1 ? name : `${name}(${k})`;
      for (let at = 0; at < bytes.length; at += step)
        this.read(body, `${owner}.${nameIn(bytes.subarray(at, at + step))}`, depth + 1);
    }
  }
}

/** Whether `head` starts a MAT-file of version 5, 6 or 7. */
export function isMatlab(head: Uint8Array): boolean {
  const mark = String.fromCharCode(...head.subarray(HEADER_BYTES - 4, HEADER_BYTES));
  return ["\0\x01IM", "\x01\0MI"].includes(mark);
}

/** The arrays and texts in a file for which `isMatlab` holds. */
export function listVariables(bytes: Uint8Array, reading: Reading): Listing {
  const isLittleEndian = bytes[HEADER_BYTES - 2] === "I".charCodeAt(0);
  const walk = new Walk(isLittleEndian, reading);
  const elements = new Elements(bytes.subarray(HEADER_BYTES), isLittleEndian);
  while (!elements.isAtEnd) walk.read(elements, undefined, 0);
  // If the name is wrong, the error should list what there is.
  if (!walk.arrays.some(({ name }) => mayHoldWanted(name, reading)))
    for (const list of walk.passedOver) list();
  return walk;
}
