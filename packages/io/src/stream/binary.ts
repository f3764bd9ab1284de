import { expected } from "../errors";

/** Reads number `k` of an array. */
export type NumberAt = (k: number) => number;

/** `value` as a double, which must hold it exactly. */
export function exactly(value: bigint): number {
  const rounded = Number(value);
  return BigInt(rounded) === value
    ? rounded
    : expected("an integer that a double holds exactly", `${value}`);
}

/** A reader of the array at `start`, for a type such as `"f8"` or `"i4"`; none if it is unknown. */
export function numbersAt(
  view: DataView,
  start: number,
  type: string,
  isLittleEndian: boolean,
): NumberAt | undefined {
  const readers: Record<string, NumberAt> = {
    b1: (k) => view.getUint8(start + k),
    u1: (k) => view.getUint8(start + k),
    i1: (k) => view.getInt8(start + k),
    u2: (k) => view.getUint16(start + 2 * k, isLittleEndian),
    i2: (k) => view.getInt16(start + 2 * k, isLittleEndian),
    u4: (k) => view.getUint32(start + 4 * k, isLittleEndian),
    i4: (k) => view.getInt32(start + 4 * k, isLittleEndian),
    u8: (k) => exactly(view.getBigUint64(start + 8 * k, isLittleEndian)),
    i8: (k) => exactly(view.getBigInt64(start + 8 * k, isLittleEndian)),
    f4: (k) => view.getFloat32(start + 4 * k, isLittleEndian),
    f8: (k) => view.getFloat64(start + 8 * k, isLittleEndian),
  };
  return readers[type];
}

/** The real and imaginary parts of an array's entries. */
export interface Values {
  readonly field: "real" | "complex";
  readonly re: NumberAt;
  readonly im: NumberAt;
}

/** The entries made of `parts`, which alternate between real and imaginary if `isComplex`. */
export function valuesOf(parts: NumberAt, isComplex: boolean): Values {
  if (!isComplex) return { field: "real", re: parts, im: () => 0 };
  return { field: "complex", re: (k) => parts(2 * k), im: (k) => parts(2 * k + 1) };
}

/** `index`, if it counts from zero to below `size`. */
export function checkedIndex(index: number, size: number, what: string): number {
  if (Number.isInteger(index) && index >= 0 && index < size) return index;
  return expected(`${what} from 0 to ${size - 1}`, index);
}
