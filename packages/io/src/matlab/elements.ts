import { expected } from "../errors";
import { numbersAt } from "../stream/binary";
import { viewOf } from "../stream/sink";
import type { Numbers } from "../workspace/variable";
import { NUMBER_TYPES, Type } from "./layout";

/** A tagged piece of a MAT-file. */
export interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
}

/** Reads the elements that lie one after another in `bytes`. */
export class Elements {
  private position = 0;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    readonly isLittleEndian: boolean,
  ) {
    this.view = viewOf(bytes);
  }

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** The type of the next element, which stays unread; 0 if there is none. */
  get nextType(): number {
    const { bytes, view, position, isLittleEndian } = this;
    return position + 8 > bytes.length ? 0 : view.getUint32(position, isLittleEndian) & 0xffff;
  }

  /** The next element, which should hold `what`. */
  next(what: string): Element {
    const { bytes, view, position, isLittleEndian } = this;
    if (position + 8 > bytes.length) expected(what, "the end of the data");
    const tag = view.getUint32(position, isLittleEndian);
    // Up to four bytes may share the tag's eight.
    const isSmall = tag >>> 16 !== 0;
    const length = isSmall ? tag >>> 16 : view.getUint32(position + 4, isLittleEndian);
    const start = position + (isSmall ? 4 : 8);
    const room = isSmall ? 4 : bytes.length - start;
    if (length > room)
      expected(`${length} bytes for ${what}`, `${room}; the file may be truncated`);
    const type = tag & 0xffff;
    const end = start + length;
    this.position = type === Type.Compressed ? end : position + 8 * Math.ceil((end - position) / 8);
    return { type, bytes: bytes.subarray(start, end) };
  }

  /** The numbers in `element`, which is by default the next one. */
  numbers(what: string, { type, bytes } = this.next(what)): Numbers {
    const kind = NUMBER_TYPES[type];
    const at = kind && numbersAt(viewOf(bytes), 0, kind, this.isLittleEndian);
    if (!at) expected(`numbers for ${what}`, `data of type ${type}`);
    return { at, length: Math.floor(bytes.length / Number(kind[1])) };
  }
}
